package tdms

import (
	"math"

	"zonescope/io/logfile/internal/scale"
)

// The scales of sensors. Each is nil if a property that it needs is absent.

// numbers reads several properties with one prefix, or is nil.
func (o *object) numbers(prefix string, names ...string) []float64 {
	values := make([]float64, len(names))
	for i, name := range names {
		var ok bool
		values[i], ok = o.number(prefix + name)
		if !ok {
			return nil
		}
	}
	return values
}

// thermocoupleTypes has the letters for DAQmx's codes.
var thermocoupleTypes = map[float64]byte{10047: 'B', 10055: 'E', 10072: 'J', 10073: 'K', 10077: 'N', 10082: 'R', 10085: 'S', 10086: 'T'}

// thermocouple converts microvolts to °C or, for a cold junction, back.
func (o *object) thermocouple(prefix string) func(float64) float64 {
	code, _ := o.number(prefix + "Thermocouple_Type")
	thermocouple, known := scale.Thermocouples[thermocoupleTypes[code]]
	if !known {
		return nil
	}
	if direction, _ := o.number(prefix + "Scaling_Direction"); direction == 1 {
		return func(celsius float64) float64 { return 1000 * thermocouple.Millivolts(celsius) }
	}
	return func(microvolts float64) float64 { return thermocouple.Celsius(microvolts / 1000) }
}

// leads is the resistance of the wires that is measured along with a sensor's.
func leads(wires, each float64, byCurrent bool) float64 {
	switch {
	case wires == 3:
		return each
	case wires == 2 && byCurrent:
		return 2 * each
	}
	return 0
}

// rtd converts the volts across a resistance thermometer to °C.
func (o *object) rtd(prefix string) func(float64) float64 {
	k := o.numbers(prefix, "Current_Excitation", "R0_Nominal_Resistance", "A", "B", "C", "Resistance_Configuration", "Lead_Wire_Resistance")
	if k == nil {
		return nil
	}
	current, nominal, a, b, c, wires := k[0], k[1], k[2], k[3], k[4], leads(k[5], k[6], true)
	// The Callendar-Van Dusen equation: R/R0 = 1 + aT + bT², and below 0 °C also c(T-100)T³.
	return func(volts float64) float64 {
		const newtonSteps = 4 // the quadratic's root is within 3 K, and each step doubles the digits
		rise := (volts/current-wires)/nominal - 1
		t := 2 * rise / (a + math.Sqrt(a*a+4*b*rise))
		for i := 0; i < newtonSteps && rise < 0; i++ {
			t -= (t*(a+t*(b+c*(t-100)*t)) - rise) / (a + t*(2*b+c*t*(4*t-300)))
		}
		return t
	}
}

// thermistor converts volts to kelvins, less an offset, by the Steinhart-Hart equation.
func (o *object) thermistor(prefix string) func(float64) float64 {
	const byCurrent, byVoltage = 10134, 10322
	k := o.numbers(prefix, "Excitation_Type", "Excitation_Value", "R1_Reference_Resistance", "A", "B", "C", "Temperature_Offset",
		"Resistance_Configuration", "Lead_Wire_Resistance")
	if k == nil || k[0] != byCurrent && k[0] != byVoltage {
		return nil
	}
	isCurrent, excitation, divider, offset := k[0] == byCurrent, k[1], k[2], k[6]
	coefficients, wires := []float64{k[3], k[4], 0, k[5]}, leads(k[7], k[8], isCurrent)
	return func(volts float64) float64 {
		ohms := volts / excitation
		if !isCurrent {
			ohms = divider * volts / (excitation - volts)
		}
		return 1/scale.Polynomial(coefficients, math.Log(ohms-wires)) - offset
	}
}

// strain converts the volts across a bridge of gauges to strain.
func (o *object) strain(prefix string) func(float64) float64 {
	const fullI, fullII, fullIII, halfI, halfII, quarterI, quarterII = 10183, 10184, 10185, 10188, 10189, 10271, 10272
	k := o.numbers(prefix, "Configuration", "Poisson_Ratio", "Gage_Resistance", "Lead_Wire_Resistance", "Initial_Bridge_Voltage",
		"Gage_Factor", "Bridge_Shunt_Calibration_Gain_Adjustment", "Voltage_Excitation")
	if k == nil {
		return nil
	}
	poisson, withLeads, unloaded, gaugeFactor, gain, excitation := k[1], 1+k[3]/k[2], k[4], k[5], k[6], k[7]
	// With r as the ratio of the bridge's voltage to its excitation, every bridge gives -a·r / (b + c·r).
	bridge, known := map[float64]struct{ a, b, c float64 }{
		fullI:     {1, 1, 0},
		fullII:    {2, 1 + poisson, 0},
		fullIII:   {2, 1 + poisson, 1 - poisson},
		halfI:     {4 * withLeads, 1 + poisson, 2 * (1 - poisson)},
		halfII:    {2 * withLeads, 1, 0},
		quarterI:  {4 * withLeads, 1, 2},
		quarterII: {4 * withLeads, 1, 2},
	}[k[0]]
	if !known {
		return nil
	}
	return func(volts float64) float64 {
		r := (volts - unloaded) / excitation
		return -bridge.a * r / (bridge.b + bridge.c*r) * gain / gaugeFactor
	}
}
