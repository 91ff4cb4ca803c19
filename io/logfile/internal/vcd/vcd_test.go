package vcd

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"zonescope/io/logfile/internal/source/sourcetest"
)

const dump = `$date today $end
$timescale
	100 ms
$end
$scope module top $end
$var wire 1 ! clk $end
$scope module cpu $end
$var wire 1 ! clock $end
$var reg 8 "# data [7:0] $end
$var wire 1 b data [9] $end
$var integer 32 $ count $end
$var real 64 % volts $end
$var string 1 & state $end
$var wire 72 ' wide[71:0] $end
$var port [1:0] <0 pins $end
$upscope $end
$upscope $end
$enddefinitions $end
$dumpvars 0! bx "# zb b11111111111111111111111111111110 $ r1.5 % sidle & b0 ' pDU 6 6 <0 $end
#5
1! b101 "#
$comment 0! is no change $end
#10 Hb b1z "# r-2e3 % sin\040use &
b100000000000000000000000000000000000000000000000000000000000000001111 '
#12 x!
`

func open(t *testing.T, text string) *sourcetest.File {
	t.Helper()
	return sourcetest.Open(t, Format{}, []byte(text), sourcetest.Options{})
}

func TestVariables(t *testing.T) {
	file := open(t, dump)
	sourcetest.Want(t, file, "top.clk 0:0 0.5:1 1.2:NaN", "top.cpu.clock 0:0 0.5:1 1.2:NaN", "top.cpu.data 0:NaN 0.5:5 1:NaN",
		"top.cpu.data[9] 0:NaN 1:1", "top.cpu.count 0:-2", "top.cpu.volts 0:1.5 1:-2000", "top.cpu.state 0:'idle' 1:'in use'",
		"top.cpu.wide 0:'0x0' 1:'0x10000000000000000f'", "top.cpu.pins 0:1")
	sourcetest.WantWarnings(t, file)
}

const wire = "$var wire 1 ! a $end $var wire 1 !! b $end $enddefinitions $end\n"

func TestTimescales(t *testing.T) {
	for scale, stamp := range map[string]string{
		"1 s": "3", "10ms": "0.03", "100 us": "0.0003", "1ns": "0.000000003", "10 ps": "0.00000000003", "1 fs": "0.000000000000003", "244 ns": "0.000000732",
	} {
		sourcetest.Want(t, open(t, "$timescale "+scale+" $end "+wire+"#0 0! #3 1!\n"), "a 0:0 "+stamp+":1")
	}
}

func TestLogLastsToItsLastStamp(t *testing.T) {
	file := open(t, "$timescale 1 s $end "+wire+"#0 0! 0!! #10 1! #50\n")
	sourcetest.Want(t, file, "a 0:0 10:1", "b 0:0")
	if end := file.Tick.Format(file.Span.To); end != "51" {
		t.Errorf("the log ends at %s", end)
	}
}

func TestEventsArePulses(t *testing.T) {
	file := open(t, "$timescale 1 s $end $var event 1 ! done $end $enddefinitions $end #0 $dumpvars 1! $end #4 1! 1! #8 1! #9 1! #20\n")
	sourcetest.Want(t, file, "done 0:0 4:1 5:0 8:1 9:0 9:1 10:0")
}

func TestNothingHasAValueWhileDumpingIsOff(t *testing.T) {
	file := open(t, "META samplerate: 1\n$timescale 1 s $end $var real 1 ! u $end $var event 1 e e $end $enddefinitions $end\n"+
		"#0 $dumpvars r2 ! 1e $end #1 $dumpoff r0 ! $end #2 $dumpon r3 ! 1e $end\n")
	sourcetest.Want(t, file, "u 0:2 1:NaN 2:3", "e 0:0 1:NaN 2:0")
}

// The file has several blocks, each of which may end between a value and its code.
func TestManyCodesOfAnyLength(t *testing.T) {
	var declarations, changes strings.Builder
	var want []string
	for i := range 3000 {
		code := strings.Repeat("c", i%12) + strconv.Itoa(i)
		fmt.Fprintf(&declarations, "$var real 64 %s v%d $end\n", code, i)
		fmt.Fprintf(&changes, "#%d r%d.5\n%s%s\n", i, i, strings.Repeat(" ", 200), code)
		want = append(want, fmt.Sprintf("v%d %d:%d.5", i, i, i))
	}
	sourcetest.Want(t, open(t, "$timescale 1 s $end\n"+declarations.String()+"$enddefinitions $end\n"+changes.String()), want...)
}

func TestCutLastLine(t *testing.T) {
	for _, last := range []string{"#1", "b10", "1!"} { // the last may have been 1!!
		file := open(t, "$timescale 1 s $end "+wire+"#0 0! 0!! #10 1!!\n"+last)
		sourcetest.Want(t, file, "a 0:0", "b 0:0 10:1")
		sourcetest.WantWarnings(t, file, "cut short in line 3")
	}
}

func TestRefusals(t *testing.T) {
	for phrase, text := range map[string]string{
		"before $enddefinitions":  dump[:100],
		"line 2 changes the code": wire + "#0 1?\n",
		"goes back":               wire + "#5 1! #4 0!\n",
		"gives a the value \"2\"": wire + "#0 2!\n",
		"a the value \"1.2.3\"":   wire + "#0 r1.2.3 ! #1\n",
		"timescale \"1week\"":     "$timescale 1 week $end " + wire,
		"limit of 1024":           strings.Repeat("$scope module a $end ", 5000),
	} {
		t.Run(phrase, func(t *testing.T) { sourcetest.WantRefusal(t, Format{}, []byte(text), phrase) })
	}
}

func FuzzVCD(f *testing.F) { sourcetest.Fuzz(f, Format{}, []byte(dump)) }
