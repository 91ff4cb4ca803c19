package naming

import "testing"

func TestSplit(t *testing.T) {
	for title, want := range map[string][2]string{
		"speed [km/h]":          {"speed", "km/h"},
		"dV/dt(V/s)":            {"dV/dt", "V/s"},
		"Temp, °F (S/N: 1017)":  {"Temp", "°F"},
		"Current / A":           {"Current", "A"},
		"Zeit in ms":            {"Zeit", "ms"},
		"actual_rpm":            {"actual_rpm", "rpm"},
		"v_min":                 {"v_min", ""},
		"accel[2]":              {"accel[2]", ""},
		"Temperature (outlet)":  {"Temperature (outlet)", ""},
		"/robot/cmd_vel/line/x": {"/robot/cmd_vel/line/x", ""},
	} {
		if name, unit := Split(title); [2]string{name, unit} != want {
			t.Errorf("%q splits into %q and %q", title, name, unit)
		}
	}
}

func TestTimeRank(t *testing.T) {
	for want, titles := range map[Rank][]string{
		Plain:     {"t", "Time (s)", "timestamp_ms", "__time", "Zeit", "Temps [s]", "Время", "millis", "T [s]", "Date Time, GMT-08:00"},
		Total:     {"Test_Time(s)", "TestTime", "Cumulative Time", "elapsed", "Laufzeit"},
		Qualified: {"time_v", "t_amb", "DPt Time"},
		Partial:   {"Step Time", "rise_time"},
		NotTime:   {"T [°C]", "t [K]", "T1", "Timing", "voltage", "", "T_f"},
	} {
		for _, title := range titles {
			if got := TimeRank(Split(title)); got != want {
				t.Errorf("%q has rank %d, want %d", title, got, want)
			}
		}
	}
}
