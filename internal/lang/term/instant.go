package term

import "math"

// Tie is the grade of a strict comparison whose sides are equal.
const Tie = -math.SmallestNonzeroFloat64

type instruction struct {
	op              Op
	result, a, b, c ID
	yes, no         float64
	points          *Points
}

func (in *instruction) choose(condition bool) float64 {
	if condition {
		return in.yes
	}
	return in.no
}

func (in *instruction) margin(a, b float64) float64 {
	a -= b
	if a == 0 || math.IsNaN(a) {
		return in.choose(a == 0)
	}
	return a
}

// run is the inner loop of every pass over a log.
func run(code []instruction, registers []float64) {
	for i := range code {
		in := &code[i]
		a, b := registers[in.a], registers[in.b]
		switch in.op {
		case Add:
			a += b
		case Subtract:
			a -= b
		case Multiply:
			a *= b
		case Divide:
			a /= b
			if b == 0 {
				a = math.NaN()
			}
		case Negate:
			a = -a
		case Abs:
			a = math.Abs(a)
		case Sqrt:
			a = math.Sqrt(a)
		case Min:
			a = min(a, b)
		case Max:
			a = max(a, b)
		case If:
			if a == 0 {
				b = registers[in.c]
			}
			a = b
		case Margin:
			a = in.margin(a, b)
		case Total:
			a += b
			if math.IsNaN(a) {
				a = in.no
			}
		case Equal:
			a = in.choose(a == b)
		case Unequal:
			a = in.choose(a < b || a > b)
		case Missing:
			a = in.choose(math.IsNaN(a))
		case Holds:
			a = in.choose(a >= 0)
		case Regrade:
			if a == Tie {
				a = 0
			} else if math.IsInf(a, 0) {
				a = in.choose(a > 0)
			}
		case Table:
			a = in.points.at(a)
		default:
			a = mathematics(in.op, a, b, registers[in.c])
		}
		registers[in.result] = a
	}
}

// mathematics has the functions that are too rare or too slow to belong in [run].
func mathematics(op Op, a, b, residual float64) float64 {
	switch {
	case math.IsNaN(a):
	case op == Floor:
		return math.Floor(a)
	case op == Round:
		return math.Round(a)
	case op == Sign && a == 0:
		return 0
	case op == Sign:
		return math.Copysign(1, a)
	case op == Mod && math.Abs(residual) > 0:
		return modulo(modulo(a, b)+residual, b)
	case op == Mod:
		return modulo(a, b)
	case op == Pow && !math.IsNaN(b) && (a != 0 || b >= 0):
		return math.Pow(a, b)
	case op == Exp:
		return math.Exp(a)
	case op == Log && a > 0:
		return math.Log(a)
	case op == Sin:
		return math.Sin(a)
	case op == Cos:
		return math.Cos(a)
	case op == Bit && b >= 0 && b < 64 && b == math.Floor(b):
		return bit(a, residual, int(b))
	}
	return math.NaN()
}

// bit reads a negative number in two's complement.
func bit(a, residual float64, n int) float64 {
	if math.Abs(residual) > 0 {
		// Such a number is even, and its half fits an int64 but for 2⁶⁴, whose 64 bits are all 0.
		word := uint64(int64(math.Mod(a, 1<<64)/2))*2 + uint64(int64(residual))
		return float64(word >> n & 1)
	}
	shifted := math.Floor(a / float64(uint64(1)<<n))
	return shifted - 2*math.Floor(shifted/2)
}

// modulo has the sign of b, so that the step of a counter that wraps is positive.
func modulo(a, b float64) float64 {
	const exactIntegers = 1 << 53
	var rest float64
	if i, j := int64(a), int64(b); max(math.Abs(a), math.Abs(b)) < exactIntegers && float64(i) == a && float64(j) == b && j != 0 {
		rest = float64(i % j) // many times quicker than math.Mod
	} else {
		rest = math.Mod(a, b)
	}
	if rest != 0 && (rest < 0) != (b < 0) {
		rest += b
	}
	return rest
}

// Differ is != with no value equal to no value.
func Differ(a, b float64) bool { return a != b && (!math.IsNaN(a) || !math.IsNaN(b)) }
