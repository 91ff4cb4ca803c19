package spice

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/source"
)

// maxHeaderLines bounds the lines of a header other than its variables. Files have about a dozen.
const maxHeaderLines = 100_000

// header describes one plot, which is the result of one analysis.
type header struct {
	name      string
	flags     []string
	points    int64
	variables []signal.Channel // the first is what the analysis sweeps
	ltspice   bool
	binary    bool
	// short has the variables with fewer points than the plot, such as the result of a measurement. They are mostly padded with zeros.
	short map[int]bool
}

func (h *header) isRagged() bool { return len(h.short) > 0 && h.has("unpadded") }

func (h *header) has(flag string) bool { return slices.Contains(h.flags, flag) }

// isTransient reports whether the plot is over time.
func (h *header) isTransient() bool { return h.variables[0].Unit == "s" }

// units are the units of the types of variable.
var units = map[string]string{
	"time": "s", "voltage": "V", "current": "A", "device_current": "A", "subckt_current": "A", "power": "W", "frequency": "Hz",
	"temperature": "°C", "temp-sweep": "°C", "charge": "C", "capacitance": "F", "impedance": "Ohm", "res-sweep": "Ohm", "admittance": "S",
}

// readHeader reads from the latest line up to the one before the points.
func readHeader(lines *source.Lines) (*header, error) {
	h, count := &header{ltspice: lines.Wide, short: map[int]bool{}}, int64(0)
	for range maxHeaderLines {
		key, value, _ := strings.Cut(lines.Text, ":")
		value = strings.TrimSpace(value)
		var err error
		key = strings.ToLower(key)
		switch key {
		case "plotname":
			h.name = source.Name([]byte(value))
		case "flags":
			h.flags = append(h.flags, strings.Fields(strings.ToLower(value))...)
		case "command":
			h.ltspice = h.ltspice || strings.Contains(value, "LTspice") || strings.Contains(value, "Linear Technology")
		case "no. variables":
			count, err = readCount(lines, value)
		case "no. points":
			h.points, err = readCount(lines, value)
		case "variables":
			err = h.readVariables(lines, value, count)
		case "binary", "values":
			h.binary = key == "binary"
			if len(h.variables) == 0 {
				return nil, lines.Damaged("starts points that have no variables")
			}
			return h, nil
		}
		if err == nil {
			err = nextOfHeader(lines)
		}
		if err != nil {
			return nil, err
		}
	}
	return nil, source.Damaged("no points follow a header within %d lines", maxHeaderLines)
}

func nextOfHeader(lines *source.Lines) error {
	if lines.Next() || lines.Err != nil {
		return lines.Err
	}
	return fmt.Errorf("%w: it ends within a header", source.ErrCutShort)
}

func readCount(lines *source.Lines, text string) (int64, error) {
	count, err := strconv.ParseUint(text, 10, 40)
	if err != nil {
		return 0, lines.Damaged("has no count")
	}
	return int64(count), nil
}

// readVariables reads lines such as "1 V(out) voltage". The first may stand on the heading's own line.
func (h *header) readVariables(lines *source.Lines, line string, count int64) error {
	if count > source.MaxChannels {
		return source.ErrTooManyChannels
	}
	for ; int64(len(h.variables)) < count; line = "" {
		if line == "" {
			if err := nextOfHeader(lines); err != nil {
				return err
			}
			line = lines.Text
		}
		// A name may have spaces, if tabs stand round it.
		fields := strings.FieldsFunc(line, func(r rune) bool { return r == '\t' })
		if len(fields) < 3 {
			fields = strings.Fields(line)
		}
		if len(fields) < 3 || strings.Trim(fields[0], " 0123456789") != "" {
			return lines.Damaged("is not a variable's number, name and type")
		}
		kind, _, _ := strings.Cut(strings.ToLower(strings.TrimSpace(fields[2])), " ")
		channel := signal.Channel{Name: source.Name([]byte(fields[1])), Unit: units[kind]}
		if len(h.variables) == 0 && strings.EqualFold(channel.Name, "time") {
			channel.Unit = "s"
		}
		if _, dims, found := strings.Cut(line, "dims="); found && len(h.variables) > 0 && pointsOf(dims) < float64(h.points) {
			h.short[len(h.variables)] = true
		}
		h.variables = append(h.variables, channel)
	}
	return nil
}

// pointsOf multiplies the dimensions at the start of a text such as "3,50 grid=3".
func pointsOf(text string) float64 {
	points := 1.0
	for size := range strings.SplitSeq(append(strings.Fields(text), "")[0], ",") {
		number, _ := strconv.ParseFloat(size, 64) // what is none makes the variable short
		points *= number
	}
	return points
}
