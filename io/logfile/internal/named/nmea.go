package named

import (
	"cmp"
	"strconv"
	"strings"
)

// NMEA is the sentences of NMEA 0183, which GPS receivers and marine instruments send. A logger's stamp may stand before each.
type NMEA struct{}

// sentences names the fields of the common types. A field called - only gives the unit or the sign of the one before it.
var sentences = map[string][]string{
	"GGA": {stampName, "latitude", "-", "longitude", "-", "quality", "satellites", "hdop", "altitude [m]", "-", "geoid [m]", "-", "age [s]", "station"},
	"GLL": {"latitude", "-", "longitude", "-", stampName, "status", "mode"},
	"GNS": {stampName, "latitude", "-", "longitude", "-", "mode", "satellites", "hdop", "altitude [m]", "geoid [m]", "age [s]", "station"},
	"HDT": {"heading [°]", "-"},
	"RMC": {stampName, "status", "latitude", "-", "longitude", "-", "speed [kn]", "course [°]", "ddmmyy", "variation", "-", "mode"},
	"VTG": {"course [°]", "-", "magnetic course [°]", "-", "knots [kn]", "-", "speed [km/h]", "-", "mode"},
}

// Name implements [delimited.LineFormat].
func (NMEA) Name() string { return "NMEA" }

// SharesStamps implements [delimited.LineFormat].
func (NMEA) SharesStamps() bool { return true }

// Split implements [delimited.LineFormat]. A sentence whose checksum is wrong or missing is no row.
func (NMEA) Split(line string, emit func(name, value string)) bool {
	before, rest, _ := strings.Cut(line, "$")
	body, stated, _ := strings.Cut(rest, "*")
	var sum byte
	for i := range len(body) {
		sum ^= body[i]
	}
	const talker = 2
	fields := strings.Split(body, ",")
	tag := fields[0]
	if want, err := strconv.ParseUint(stated[:min(2, len(stated))], 16, 8); err != nil || byte(want) != sum || len(tag) <= talker {
		return false
	}
	logged := strings.Trim(before, separators+" []->")
	if logged != "" {
		emit(stampName, logged)
	}
	kind, fields := tag[talker:], fields[1:]
	if kind == "GSV" || kind == "GSA" || kind == "TXT" { // lists over several sentences, in which a place means nothing
		return true
	}
	for i, text := range fields {
		name := strconv.Itoa(i + 1)
		if known := sentences[kind]; i < len(known) {
			name = known[i]
		}
		switch {
		case name == "-":
			continue
		case name == stampName:
			if logged == "" && len(text) >= len("hhmmss") {
				emit(stampName, text[:2]+":"+text[2:4]+":"+text[4:])
			}
			continue
		case (name == "latitude" || name == "longitude" || name == "variation") && i+1 < len(fields):
			name, text = name+" [°]", degrees(text, name != "variation", fields[i+1])
		}
		emit(tag+"."+name, cmp.Or(text, "NaN")) // a receiver that has lost its fix must not seem to stand still
	}
	return true
}

// degrees spells an angle with a sign for its side. One that has minutes is written as dddmm.mm.
func degrees(text string, hasMinutes bool, side string) string {
	angle, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return text
	}
	if hasMinutes {
		whole := float64(int(angle / 100))
		angle = whole + (angle-100*whole)/60
	}
	if side == "S" || side == "W" {
		angle = -angle
	}
	return strconv.FormatFloat(angle, 'f', 9, 64)
}
