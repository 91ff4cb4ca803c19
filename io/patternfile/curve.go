package patternfile

import (
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"zonescope/engine/pattern"
	"zonescope/internal/lang"
	"zonescope/internal/lang/syntax"
	"zonescope/internal/lang/unit"
)

// Curves is a [pattern.Options.Curves] that takes paths from a folder.
func Curves(folder string) func(path string) (pattern.Curve, error) {
	return func(path string) (pattern.Curve, error) {
		if !filepath.IsAbs(path) {
			path = filepath.Join(folder, strings.ReplaceAll(path, `\`, "/"))
		}
		src, err := readCurveFile(path)
		if err != nil {
			return pattern.Curve{}, fmt.Errorf("cannot read the curve: %w", err)
		}
		return parseCurve(path, string(syntax.ToUTF8(src)))
	}
}

func readCurveFile(path string) ([]byte, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() || info.Size() > maxBytes { // a pipe could keep us waiting for ever
		return nil, fmt.Errorf("%s must be a file of at most %d MB", path, maxBytes>>20)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, maxBytes))
}

// parseCurve reads two columns of numbers. Lines above them are headings, which may state
// units. A line that begins with # is a comment.
func parseCurve(name, text string) (curve pattern.Curve, err error) {
	text = strings.NewReplacer("\uFEFF", "", "\r\n", "\n", "\r", "\n").Replace(text)
	for i, line := range strings.Split(text, "\n") {
		cells := curveCells(line)
		if len(cells) == 0 || strings.HasPrefix(cells[0], "#") {
			continue
		}
		x, isPoint := curveNumber(cells[0])
		y, hasValue := curveNumber(cells[len(cells)-1])
		mistyped := hasValue && len(cells) == 2 && strings.IndexAny(cells[0], "+-.0123456789") == 0 // as in 1O,2
		if !isPoint && !mistyped && len(curve.X) == 0 {
			if len(cells) == 2 {
				curve.XUnit, curve.YUnit = headingUnit(cells[0], curve.XUnit), headingUnit(cells[1], curve.YUnit)
			}
			continue
		}
		if !isPoint || !hasValue || len(cells) != 2 {
			return curve, fmt.Errorf("%s:%d: each line of a curve is two numbers, as in 10,1.5 or 10;1,5", name, i+1)
		}
		curve.X, curve.Y = append(curve.X, x), append(curve.Y, y)
	}
	if len(curve.X) == 0 {
		return curve, fmt.Errorf("%s has no points: each line of a curve is two numbers, as in 10,1.5", name)
	}
	return curve, nil
}

// curveCells parts a line at the first of the usual separators that it has outside quotes.
// Empty cells at its end, which spreadsheets leave, do not count.
func curveCells(line string) (cells []string) {
	line = strings.TrimSpace(line)
	for _, separator := range ";\t, " {
		quoted := false
		cells = strings.FieldsFunc(line, func(r rune) bool {
			quoted = quoted != (r == '"')
			return r == separator && !quoted
		})
		// In "0,5 1,5" the commas are decimal.
		if len(cells) > 1 && (separator != ',' || len(cells) != 3 || len(strings.Fields(cells[1])) != 2) || strings.Trim(line, string(separator)) == "" {
			break
		}
	}
	for i, cell := range cells {
		cells[i] = strings.Trim(cell, "\" \t")
	}
	return cells
}

func curveNumber(cell string) (float64, bool) {
	x, err := strconv.ParseFloat(strings.NewReplacer(",", ".", "−", "-").Replace(cell), 64)
	return x, err == nil && !math.IsNaN(x) && !math.IsInf(x, 0)
}

// headingUnit is the unit in a cell such as "speed [km/h]" or "[km/h]", or else the one found so far.
func headingUnit(cell, soFar string) string {
	if _, stated := lang.SplitUnit("x " + cell); unit.Known(stated) {
		return stated
	}
	return soFar
}
