//go:build windowtest

package windowtest

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// speedAt is a vehicle's speed in m/s: it sets off at 10 s, overshoots, and coasts from 60 s on.
func speedAt(t float64) float64 {
	switch {
	case t < 10:
		return 0
	case t < 60:
		return 25 * (1 - math.Exp((10-t)/4)*math.Cos((t-10)/2))
	}
	return 25 * math.Exp((60-t)/9)
}

// drive is a bench's log from one second up to another. It is early by some seconds. A faulty
// one is too fast from 40 s to 44 s, and has no rows from 100 s to 106 s.
func drive(from, to int, early float64, faulty bool) string {
	random, log := rand.New(rand.NewPCG(uint64(from), uint64(early))), []byte("time [s],speed [m/s],bus [V],aux [V],flow,mode\n")
	for row := 50 * from; row < 50*to; row++ {
		t := float64(row) / 50
		speed, mode := speedAt(t+early), "run"
		if faulty && 40 < t && t < 44 {
			speed += 2.5
		}
		if t+early < 10 {
			mode = "idle"
		}
		if !faulty || t <= 100 || t >= 106 {
			log = fmt.Appendf(log, "%.2f,%.3f,%.1f,%.2f,%.1f,%s\n", t, speed+0.1*random.Float64(), 400-speed, 12+0.3*math.Sin((t+early)/5), 2*speed, mode)
		}
	}
	return string(log)
}

func withDrives(t *testing.T) *App {
	a, ecu := New(t), []byte("time [s],Vehicle.Speed [km/h],Engine.CoolantTemperature [°C]\n")
	for row := range 1100 {
		ecu = fmt.Appendf(ecu, "%.1f,%.1f,%d\n", float64(row)/10, 3.6*speedAt(float64(row)/10+7), 20+row/30)
	}
	a.write("ecu.csv", string(ecu))
	a.write("run.csv", drive(0, 120, 0, true))
	a.write("golden.csv", drive(0, 125, 3, false))
	a.write("part_9.csv", drive(0, 50, 0, true))
	a.write("part_10.csv", drive(50, 120, 0, true))
	return a
}

func (a *App) awaitShift(want, within float64) {
	a.t.Helper()
	a.poll(fmt.Sprint("a shift of ", want), func() bool {
		shift, err := strconv.ParseFloat(a.AwaitMatch(`is moved by\s+(\S+) s`)[1], 64)
		return err == nil && math.Abs(shift-want) <= within
	})
	a.AwaitIdle()
}

func TestPartsAreJoinedAndAnotherFileIsAlignedAndExported(t *testing.T) {
	a := withDrives(t)
	a.Start(a.Path("run.csv"))
	a.AwaitText("1 warning")
	a.Drop(a.Path("part_10.csv"), a.Path("part_9.csv"))
	a.AwaitText("joined in the order of their numbers")
	a.Key("Return")
	a.AwaitText("part_9.csv · ")
	a.Drop(a.Path("ecu.csv"))
	a.ClickText("Add channels that were recorded at the same time")
	a.Key("Return")
	a.awaitShift(0, 0)
	a.ClickText("Channels")
	a.AwaitText("and 1 more part")

	a.ClickText("Drag it")
	from := a.Landmark("lane 0")
	a.Landmark("trace ecu.Vehicle.Speed")
	a.Drag(from, from.Add(image.Pt((a.Landmark("plot right").X-a.Landmark("plot left").X)/6, 0)))
	a.awaitShift(20, 0.5)
	a.ClickText("Drag it")
	a.ClickText("By likeness…")
	a.ClickText("Align")
	a.awaitShift(7, 0.2)

	a.RightClick(image.Pt(a.Landmark("plot left").X-20, a.Landmark("lane 0").Y))
	a.ClickText("km/h")
	a.Drag(a.Landmark("trace ecu.Vehicle.Speed"), a.Landmark("lane 0"))
	a.Key("c")
	a.Menu("File", "Export", "Channels as CSV or Parquet…")
	a.ClickText("Export…")
	a.ChooseFile(a.Path("out.csv"))
	if header, _, _ := strings.Cut(string(a.AwaitFile("out.csv")), "\n"); !strings.Contains(header, "speed [m/s]") || !strings.Contains(header, "ecu.Vehicle.Speed [km/h]") {
		t.Errorf("the export has the columns %s", header)
	}
	a.ClickText("1 warning")
	a.AwaitText("have 1 hole with no samples for 5.8 s, from 100.2 s to 106 s")
}

// compareWithGolden leaves the speed selected, which is then the only channel that fails.
func (a *App) compareWithGolden() {
	a.Start(a.Path("run.csv"))
	a.Resize(image.Pt(1366, 768))
	a.AwaitText("1 warning")
	a.Drop(a.Path("golden.csv"))
	a.ClickText("Be the reference that run.csv is compared with")
	a.Key("Return")
	a.AwaitText("0 of 5 channels pass")
	a.ClickText("By a trigger…")
	a.Type("mode == 'run'")
	a.Key("Return")
	a.awaitShift(3, 0)
	all := a.Text("All channels")
	a.Click(image.Pt(a.Text("or ± %").X, all.Y))
	a.Type("30")
	a.Click(image.Pt(a.Text("± value").X, all.Y))
	a.Type("0.5")
	a.Key("Return")
	a.AwaitIdle()
	a.Click(image.Pt(a.Text("or ± %").X, a.Text("speed").Y))
	a.Type("4")
	a.AwaitText("FAIL")
	a.AwaitIdle()
}

func TestARunIsHeldAgainstItsReference(t *testing.T) {
	a := withDrives(t)
	a.compareWithGolden()
	a.ClickText("Keep as a check")
	a.ClickText("Show the checks")
	a.AwaitText("1 check on 1 log · 0 passed, 1 failed")

	a.Key("ctrl+s")
	a.ChooseFile(a.Path("drive.toml"))
	a.AwaitFile("drive.toml")
	a.Quit()
	a.Start(a.Path("drive.toml"))
	a.AwaitText("1 check on 1 log · 0 passed, 1 failed")
	a.Key("F8")
	a.awaitShift(3, 0)
	a.ClickText("Reference")
	a.AwaitText("4 %")
}

func TestScreenshotsOfAReference(t *testing.T) {
	folder, a := screenshotFolder(t), withDrives(t)
	a.compareWithGolden()
	a.Key("Return")
	a.Menu("View", "Theme", "Light")
	a.AwaitIdle()
	a.Screenshot(filepath.Join(folder, "signals-reference.png"))
}
