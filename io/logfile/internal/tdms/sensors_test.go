package tdms

import (
	"math"
	"testing"

	"zonescope/io/logfile/internal/source/sourcetest"
)

// scaleOf describes scale n as the last so far.
func scaleOf(n int64, kind string, own properties) properties {
	all := properties{"NI_Number_Of_Scales": int(n + 1), scaleKey(n, "Scale_Type"): kind}
	for name, value := range own {
		all[scaleKey(n, kind+"_"+name)] = value
	}
	return all
}

func wantFirstValue(t *testing.T, data []byte, want, tolerance float64) {
	t.Helper()
	series, err := sourcetest.Open(t, Format{}, data, sourcetest.Options{}).Log.Series(t.Context(), 0)
	if err != nil || !(math.Abs(series.Values[0]-want) <= tolerance) {
		t.Errorf("got %v, %v, want %v", series.Values, err, want)
	}
}

func sensed(kind string, own properties, raw float64) []byte {
	w := writers[0]
	return w.segment(hasNewList, objects(w.object(a, w.values(doubleType, 2), tenHz, scaleOf(0, kind, own))), raw, raw)
}

// compensated is a type K thermocouple at 100 °C as DAQmx logs it. The second raw
// input is the cold junction at 25 °C, whose 1,000 µV are missing from the tip's 4,096.
func compensated(w writer) []byte {
	index := w.pack(uint32(daqmxScaler), ^uint32(0), uint32(1), int64(2), []uint32{2, 3, 0, 2, 0, 1, 3, 0, 0, 0, 0, 1, 4})
	return w.segment(hasNewList|interleaved, objects(w.object(a, index, tenHz,
		scaleOf(2, "Thermocouple", properties{"Thermocouple_Type": 10073, "Scaling_Direction": 1, "Input_Source": 1}),
		scaleOf(3, "Add", properties{"Left_Operand_Input_Source": 0, "Right_Operand_Input_Source": 2}),
		scaleOf(4, "Thermocouple", properties{"Thermocouple_Type": 10073, "Scaling_Direction": 0, "Input_Source": 3}),
	)), []int16{3096, 25, 3096, 25})
}

func TestColdJunction(t *testing.T) {
	for _, w := range writers {
		wantFirstValue(t, compensated(w), 100, 0.06)
	}
}

func TestResistanceThermometer(t *testing.T) {
	// The ohms of a Pt100 are from the table of IEC 60751. Two wires add 0.5 Ω each.
	for celsius, ohms := range map[float64]float64{-200: 18.52, -50: 80.31, 0: 100, 100: 138.51, 600: 313.71} {
		wantFirstValue(t, sensed("RTD", properties{
			"Current_Excitation": 0.001, "R0_Nominal_Resistance": 100.0, "A": 3.9083e-3, "B": -5.775e-7, "C": -4.183e-12,
			"Resistance_Configuration": 2, "Lead_Wire_Resistance": 0.5,
		}, (ohms+1)*0.001), celsius, 0.02)
	}
}

func TestThermistor(t *testing.T) {
	// A common thermistor has 10 kΩ at 25 °C.
	for excitation, volts := range map[int]float64{10134: 2.5 * 10_000, 10322: 2.5 * 10 / 15} {
		wantFirstValue(t, sensed("Thermistor", properties{
			"Excitation_Type": excitation, "Excitation_Value": 2.5, "R1_Reference_Resistance": 5000.0, "A": 1.129148e-3, "B": 2.34125e-4, "C": 8.76741e-8,
			"Temperature_Offset": 273.15, "Resistance_Configuration": 4, "Lead_Wire_Resistance": 9.0,
		}, volts), 25, 0.01)
	}
}

// TestStrain works out each bridge's voltage from its four arms.
func TestStrain(t *testing.T) {
	const strain, factor, poisson, excitation, unloaded = 0.002, 2.1, 0.3, 2.5, 0.0004
	const along, across = strain * factor, strain * factor * poisson
	for configuration, change := range map[int][4]float64{
		10183: {-along, along, -along, along}, 10184: {-across, across, -along, along}, 10185: {-across, along, -across, along},
		10188: {0, 0, -across, along}, 10189: {0, 0, -along, along}, 10271: {0, 0, 0, along}, 10272: {0, 0, 0, along},
	} {
		volts := unloaded + excitation*((1+change[2])/(2+change[2]+change[3])-(1+change[1])/(2+change[0]+change[1]))
		wantFirstValue(t, sensed("Strain", properties{
			"Configuration": configuration, "Poisson_Ratio": poisson, "Gage_Resistance": 350.0, "Lead_Wire_Resistance": 0.0, "Gage_Factor": factor,
			"Initial_Bridge_Voltage": unloaded, "Bridge_Shunt_Calibration_Gain_Adjustment": 1.0, "Voltage_Excitation": excitation,
		}, volts), strain, 1e-12)
	}
}
