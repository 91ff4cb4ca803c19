//go:build windowtest

package windowtest

import (
	"os"
	"path/filepath"
	"testing"

	"zonescope/engine/signal"
	"zonescope/io/logfile"
)

func TestAnOvershootDrawnOnARealLog(t *testing.T) {
	log, err := filepath.Abs("../../../../shared/logs/step-motor-pid.csv")
	if _, absent := os.Stat(log); err != nil || absent != nil {
		t.Skip("the real logs are not part of the project")
	}
	a := Start(t, log)
	a.AwaitText("1,427 rows")
	a.DoubleClick(onCanvas(a, 0.5, 0.15))
	a.Key("F2")
	enter(a, "below")
	enter(a, "actual_rpm < setpoint_rpm")
	a.Drag(a.Landmark("rim below"), onCanvas(a, 0.5, 0.5))
	a.Key("F2")
	enter(a, "above")
	enter(a, "actual_rpm > setpoint_rpm + 10")
	a.Drag(a.Landmark("palette Accepting"), onCanvas(a, 0.5, 0.85))
	a.Key("F2")
	enter(a, "done")
	a.Drag(a.Landmark("rim above"), a.Landmark("state done"))
	a.AwaitText("strongest +10")
	a.AwaitIdle()

	a.Click(a.Landmark("map best"))
	a.AwaitText("Matches with 10 rpm to spare")
	a.Landmark("selection start")
	a.Key("ctrl+shift+e")
	a.ChooseFile(a.Path("overshoot.dot"))
	a.AwaitFile("overshoot.dot")
	file, err := logfile.Load(t.Context(), log, logfile.Options{})
	a.must(err)
	stretch := signal.Span{From: file.Log.Tick.FromSeconds(0.01), To: file.Log.Tick.FromSeconds(0.04)}
	if score := scorer(a, a.Path("overshoot.dot"), file.Log)(stretch); score != 10 {
		t.Errorf("M(0.01, 0.04) is %g, want 10", score)
	}
}

func TestALogWithoutTimeAsksForItsRateAndChannels(t *testing.T) {
	a := withPulses(t)
	a.write("bare.csv", "0\n0\n9\n9\n0\n0\n")
	a.Start("bare.csv", "pulse.dot")
	a.ClickText("Choose or type")
	a.Type("2")
	a.AwaitText("6 rows · 1 channel · 3 s")
	a.ClickText("Open")
	a.AwaitText("bare.csv · 6 rows · 1 channel · read with rate 2")
	a.AwaitText("Bind channels")
	a.Type("x0")
	a.ClickText("Bind")
	a.AwaitText("1 event · strongest +4")
	a.awaitTitle("pulse.dot on bare.csv")
}
