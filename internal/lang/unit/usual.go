package unit

import "strings"

// usual lists the units that people ask to see a channel in.
var usual = strings.Fields(`s ms µs min h  Hz kHz rpm rad/s deg/s  deg rad  mm m km in ft mi  m/s km/h mph  m/s² gn
	g kg lb  N kN lbf  Nm lbf·ft  Pa kPa MPa mbar bar psi  °C °F K  µV mV V kV  µA mA A kA  mW W kW hp  J kJ Wh kWh  mAh Ah
	ml l m³  l/min l/h m³/h  mOhm Ohm kOhm  % ppm`)

// Alternatives lists the usual units to which a unit converts, other than itself.
func Alternatives(text string) (units []string) {
	for _, other := range usual {
		if c, ok := Convert(text, other); ok && c.Changes() && text != "" {
			units = append(units, other)
		}
	}
	return units
}
