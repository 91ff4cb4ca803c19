//go:build windowtest

package windowtest

import (
	"fmt"
	"testing"
)

// rigLog has a clock that starts again after 12 rows.
func rigLog(title string) string {
	text := title + "\nOperator: on duty\n\nt [s];t_run [s];flow [l/min];level [m]\n"
	for i := range 24 {
		text += fmt.Sprintf("%d;%d;%d,5;1,%d\n", i%12, 3*i, 3+i%5, 20+i)
	}
	return text
}

func TestAReadingIsChosenAndRemembered(t *testing.T) {
	a := withPulses(t)
	a.write("rig1.csv", rigLog("Rig 1"))
	a.write("rig2.csv", rigLog("Rig 2\nSecond run"))
	a.Start("rig1.csv", "flow > 7")
	a.AwaitText("24 rows · 3 channels · 24 s")
	a.ClickText("End at line 16")
	a.AwaitText("12 rows · 3 channels · 12 s")
	a.ClickText("1;3;4,5;1,21")
	a.ClickText("Data start here")
	a.AwaitText("11 rows · 3 channels · 11 s")
	a.Key("Escape")
	a.Drop(a.Path("rig1.csv"))
	a.ClickText("Take t_run [s] as the time")
	a.AwaitText("24 rows · 3 channels · 72 s")
	a.ClickText("Remember for files like this…")
	a.Key("Return")
	a.AwaitFile(".config/zonescope/profiles/rig.zsprofile")
	a.Kill()

	a.Start("rig2.csv", "flow > 7")
	a.AwaitText("rig2.csv is read with your profile “rig”.")
	a.ClickText("Read without it")
	a.AwaitText("Join the parts end to end")
}

func TestADatabaseIsTiedToABusAndItsWordsAreOffered(t *testing.T) {
	a := withPulses(t)
	a.write("car.dbc", `BO_ 256 Car: 2 ECU
 SG_ gear : 0|8@1+ (1,0) [0|0] "" Dash
 SG_ travel : 8|8@1+ (0.5,0) [0|100] "mm" Dash
VAL_ 256 gear 0 "Park" 1 "Reverse" 2 "Neutral" 3 "Drive";
VAL_ 256 travel 0 "Initial position";`)
	frames := ""
	for i := range 40 {
		frames += fmt.Sprintf("(%d) can0 100#%02X%02X\n(%[1]d) can1 100#0000\n", i, i/5%4, i%20*9)
	}
	a.write("drive.log", frames)
	a.Start("drive.log")
	a.ClickText("Choose a DBC file…")
	a.ChooseFile(a.Path("car.dbc"))
	a.ClickText("Only for can0")
	a.AwaitIdle()
	a.Key("ctrl+f")
	a.Type("gear == 'D")
	a.AwaitText("the value 3")
	a.Type("\t")
	a.Key("Return")
	a.AwaitText("2 events")
}
