package lang

import (
	"slices"

	"zonescope/internal/lang/syntax"
	"zonescope/internal/lang/term"
)

// Curve is the points of a file that table(x, 'curve.csv') names, in the order of the file.
type Curve struct {
	X, Y []float64
	// XUnit and YUnit are empty where the file states none.
	XUnit, YUnit string
}

// checkPoints makes sure that colons stand just where a call has points.
func checkPoints(f *Function, call *syntax.Expr) *syntax.Error {
	for i, arg := range call.Args {
		switch wanted := f.argument(i) == aPoint && i%2 == 1; {
		case arg.Key && f.argument(i) != aPoint:
			return arg.Errorf("unexpected colon after this: write %s", f.Usage)
		case arg.Key != wanted:
			return arg.Errorf("a point is two numbers with a colon between them, as in %s", f.Usage)
		}
	}
	return nil
}

// table finishes a call of table or steps, by giving it its curve and its unit.
func (c *checker) table(n *Node) {
	n.curve = &term.Points{Steps: n.Calls("steps")}
	if n.Function.argument(1) == aPoint {
		c.pointsOfText(n)
	} else {
		c.pointsOfFile(n)
	}
}

func (c *checker) pointsOfText(n *Node) {
	keys, values := []*Node{n.Args[0]}, []*Node(nil)
	for point := range slices.Chunk(n.Args[1:], 2) {
		keys, values = append(keys, point[0]), append(values, point[1])
	}
	c.unify(&Node{}, keys, true)
	c.unify(n, values, true)
	n.Args[0], n.plain = keys[0], n.plain && n.stated != notStated // bare numbers may be in any unit
	for i, value := range values {
		key := keys[i+1]
		x, _ := evaluate(key)
		y, _ := evaluate(value)
		if i > 0 && x.float() < n.curve.X[i-1] && (c.Header != nil || key.in == keys[i].in) {
			c.fail(n, key.Errorf("the points must be in rising order, and %s is less than %s", key.Written, keys[i].Written))
		}
		n.Args[2*i+1], n.Args[2*i+2] = key, value
		n.curve.X, n.curve.Y = append(n.curve.X, x.float()), append(n.curve.Y, y.float())
	}
}

func (c *checker) pointsOfFile(n *Node) {
	file := n.Args[1]
	if c.Header == nil && c.Curves == nil {
		n.curve.X, n.curve.Y = []float64{0}, []float64{0} // the text is only being looked at
		return
	}
	if c.Curves == nil {
		c.fail(n, file.Errorf("no file can be read here: write the points into the text, as in table(x, 0: 1, 10: 2)"))
		return
	}
	curve, err := c.Curves(file.Resolved().Name)
	if err != nil {
		c.fail(n, file.Errorf("%v", err))
		return
	}
	xs, ys := slices.Clone(curve.X), slices.Clone(curve.Y)
	if !slices.IsSorted(xs) {
		slices.Reverse(xs)
		slices.Reverse(ys)
	}
	if len(xs) == 0 || len(xs) != len(ys) || !slices.IsSorted(xs) {
		c.fail(n, file.Errorf("%s must have points, in rising or in falling order of its first column", file.Written))
		return
	}
	if curve.XUnit != "" && n.Args[0].hasUnit() {
		written := "the first column of " + file.Written + ", in " + curve.XUnit + ","
		keys := c.adapt(&Node{Range: file.Range, Written: written, Kind: Number, quantity: quantity{in: curve.XUnit, stated: byFile}}, n.Args[0], true)
		if keys.unconverted != nil {
			times, plus, over := keys.conversion.Floats()
			for i, x := range xs {
				xs[i] = (x*times + plus) / over
			}
		}
	}
	n.curve.X, n.curve.Y, n.in = xs, ys, curve.YUnit
	if n.hasUnit() {
		n.stated = byFile
	}
}

// ofCurve is the slope of a call of table or steps.
func (f *Slopes) ofCurve(n *Node) (total Slope) {
	for i, arg := range n.Args[1:] {
		if i%2 == 0 {
			total |= f.Of(arg).Unknown()
		} else {
			total |= f.Of(arg)
		}
	}
	falling := slices.Clone(n.curve.Y)
	slices.Reverse(falling)
	switch x := f.Of(n.Args[0]); {
	case total != 0 || n.Function.argument(1) != aPoint: // the points may be others than these
		return total | x.Unknown()
	case slices.IsSorted(n.curve.Y):
		return x
	case slices.IsSorted(falling):
		return x.Flipped()
	default:
		return x.Unknown()
	}
}
