package cli

import (
	"cmp"
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"zonescope/app/internal/checker"
	"zonescope/app/internal/fit"
	"zonescope/app/internal/spec"
	"zonescope/engine/signal"
	"zonescope/internal/campaign"
	"zonescope/internal/listing"
	"zonescope/internal/wording"
)

type fitCommand struct {
	Pattern string   `arg:"" optional:"" help:"A DOT file, the name of a built-in template, or a one-line pattern. Leave it out with --assert or --stl."`
	Logs    []string `arg:"" optional:"" name:"log" help:"Logs, folders of logs, or - for standard input."`
	Param   []string `required:"" sep:"none" placeholder:"NAME" help:"The parameter to fit. With a second one, the trade-off between them."`
	Format  string   `enum:"text,json,csv," default:"" placeholder:"FORMAT" help:"One of text, json, csv. The default is text, and csv for a trade-off."`
	requirementFlags
	adaptFlags
	curveFlags
	thresholdFlag
	importFlags

	told    map[string]bool // as in [logArgument]
	subject patternArgument // the pattern or the requirement
	check   *spec.Resolved
	last    struct { // the log that was read last, as standard input cannot be read twice
		path string
		log  *signal.Log
	}
}

func (*fitCommand) Help() string {
	return `The answer is the value at which the last event goes, for each log and for all: the worst overshoot, or the slowest settling, of a campaign. For a requirement, it is the tightest deadline or limit that all logs pass. A parameter that does not act one way only is an error. With two parameters, the second is fitted at each of some values of the first.

Examples:

	zonescope-cli fit --assert 'when brake == 1, within T, speed < 5' logs/ --param T
	zonescope-cli fit overshoot.dot logs/ --param limit
	zonescope-cli fit late_settling a.csv b.csv --param within --format json
	zonescope-cli fit overshoot.dot logs/ --param within --param limit -o curve.png`
}

func (c *fitCommand) run(ctx context.Context, s Streams) (err error) {
	if err := c.validate(); err != nil {
		return err
	}
	if err := c.sortArguments(); err != nil {
		return err
	}
	c.check, err = c.resolve(s)
	if err != nil {
		return err
	}
	var parameters []fit.Parameter
	for _, name := range c.Param {
		parameter, err := fit.NewParameter(c.check, name)
		if err != nil {
			return fmt.Errorf("--param: %w", err)
		}
		parameters = append(parameters, parameter)
	}
	c.Logs, err = findLogs(s, c.Logs)
	if err != nil {
		return err
	}
	logs, err := c.logsAt(c.Logs, &spec.Plan{})
	if err != nil {
		return err
	}
	c.Logs = nil
	for _, log := range logs {
		c.Logs = append(c.Logs, log.Path)
	}
	if err := s.checkOutputs(inputPaths(c.options, []*spec.Resolved{c.check}, filesOf(logs)...), c.Output); err != nil {
		return err
	}
	fitted := parameters[len(parameters)-1]
	if len(parameters) == 2 {
		err = c.tradeOff(ctx, s, parameters[0], fitted)
	} else {
		err = c.fitOne(ctx, s, fitted)
	}
	if err == nil && !fitted.OneWay() {
		fmt.Fprintf(s.Err, "note: the %s's text does not show that %s acts one way only. It did at all of the values that were tried.\n", c.check.Demand.Noun(), fitted.Name)
	}
	return err
}

// sortArguments tells the pattern from the logs. With a requirement, all arguments are logs.
func (c *fitCommand) sortArguments() error {
	c.subject = patternArgument{Pattern: cmp.Or(c.Assert, c.STL, c.Pattern), adaptFlags: c.adaptFlags, demand: c.demand()}
	isRequirement := c.demand().IsRequirement()
	if isRequirement && c.Pattern != "" {
		c.Logs = append([]string{c.Pattern}, c.Logs...)
	}
	switch {
	case c.subject.Pattern == "":
		return missingArgument("fit", "<pattern> <log> ...")
	case len(c.Logs) == 0:
		return missingArgument("fit", "<log> ...")
	case isRequirement && c.Threshold != nil:
		return errors.New("--threshold is for a pattern: a requirement has its limits in its text")
	}
	return nil
}

// resolve reads the pattern or the requirement. In a line, a name is a parameter only if it is
// set. Any value will do that the text allows, as it is about to be varied.
func (c *fitCommand) resolve(s Streams) (*spec.Resolved, error) {
	written := spec.NewCheck(c.subject.demand, c.subject.Pattern)
	startingAt := func(value string) spec.Settings {
		further := spec.Settings{Threshold: c.Threshold, Set: map[string]string{}}
		for _, name := range either(written.Line != "", c.Param, nil) {
			further.Set[name] = value
		}
		return further
	}
	for _, value := range []string{"1", "1e5", "1e-6"} { // 1 is too low for "within 2 s to T"
		written.Settings = startingAt(value).With(c.settings())
		if _, err := written.Resolve(); err == nil {
			return c.subject.resolve(s, startingAt(value))
		}
	}
	return c.subject.resolve(s, startingAt("1"))
}

func (c *fitCommand) validate() error {
	switch {
	case len(c.Param) > 2 || len(c.Param) == 2 && c.Param[0] == c.Param[1]:
		return errors.New("--param: give one parameter, or two different ones")
	case len(c.Param) == 1 && c.curveFlags != curveFlags{}:
		return errors.New("-o, --range and --steps are for the trade-off between two parameters: give a second --param")
	}
	return c.curveFlags.validate()
}

// eachLog reads the logs in turn, so that only one is open.
func (c *fitCommand) eachLog(ctx context.Context, s Streams, use func(*signal.Log) error) error {
	if c.told == nil && len(c.Logs) > 1 {
		c.told = map[string]bool{}
	}
	for _, path := range c.Logs {
		argument := logArgument{Log: path, importFlags: c.importFlags, told: c.told}
		if path != c.last.path {
			c.last.log = nil
			file, err := argument.loadFile(ctx, s, checker.ChannelsOf(c.check))
			if err != nil {
				return err
			}
			argument.warn(s, file.NewWarnings(c.told))
			c.last.path, c.last.log = path, checker.LogFor(c.check, file)
		}
		channels, err := c.check.Channels(c.last.log.Header)
		err = c.subject.withBindingHint(err, c.check, c.last.log.Header)
		if err == nil {
			// Without this, a dead channel would read as "no event at any value".
			err = checker.RequireValues(ctx, channels, c.last.log)
		}
		if err == nil {
			err = use(c.last.log)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", argument.name(), err)
		}
	}
	return nil
}

func (c *fitCommand) fitOne(ctx context.Context, s Streams, parameter fit.Parameter) error {
	var limits []fit.Limit
	err := c.eachLog(ctx, s, func(log *signal.Log) error {
		bar := newProgress(s.Err, "Fitting "+parameter.Name)
		defer bar.clear()
		limit, err := parameter.Limit(ctx, log, bar.share)
		limits = append(limits, limit)
		return err
	})
	if err != nil {
		return err
	}
	overall, err := parameter.Overall(limits)
	switch {
	case err != nil:
		return err
	case c.Format == "json":
		return printJSON(s.Out, c.jsonFit(parameter.Name, overall, limits))
	case c.Format == "csv":
		rows := [][]string{{"log", listing.Inert(parameter.Name)}}
		for i, limit := range limits {
			rows = append(rows, []string{listing.Inert(c.Logs[i]), limitText(limit)})
		}
		return csv.NewWriter(s.Out).WriteAll(rows)
	}
	return c.printLimits(s.Out, parameter, overall, limits)
}

func (c *fitCommand) printLimits(w io.Writer, parameter fit.Parameter, overall fit.Limit, limits []fit.Limit) error {
	table := campaign.Table{Header: []string{"log", parameter.Name}}
	for i, limit := range limits {
		open := either(limit.Undecided > 0, ", which leaves "+wording.Count(limit.Undecided, "case")+" undecided", "")
		table.Rows = append(table.Rows, []string{c.Logs[i], limitWords(parameter, limit) + open})
	}
	verdict := "No value of " + parameter.Name + " gives an event"
	switch {
	case parameter.OfRequirement():
		verdict = tightestValue(parameter, overall)
	case overall.Always:
		verdict = "Every value of " + parameter.Name + " gives an event"
	case overall.Exists():
		relation := either(overall.Events == fit.Below, "<", ">") + either(overall.Inclusive, "=", "")
		verdict = fmt.Sprintf("The last event goes at %[1]s = %[3]s: there are events while %[1]s %[2]s %[3]s", parameter.Name, relation, limitWords(parameter, overall))
	}
	_, err := fmt.Fprintf(w, "%s%s.\n", table, verdict)
	return err
}

func tightestValue(parameter fit.Parameter, overall fit.Limit) string {
	switch {
	case overall.Always:
		return "No value of " + parameter.Name + " lets all logs pass"
	case overall.Never:
		return "No value of " + parameter.Name + " makes a log fail"
	}
	relation := either(overall.Events == fit.Below, ">", "<") + either(overall.Inclusive, "", "=")
	return fmt.Sprintf("All logs pass while %s %s %s", parameter.Name, relation, limitWords(parameter, overall))
}

func limitWords(parameter fit.Parameter, limit fit.Limit) string {
	switch {
	case limit.Untested:
		return "untested"
	case limit.Never:
		return either(parameter.OfRequirement(), "passes at every value", "no event at any value")
	case limit.Always:
		return either(parameter.OfRequirement(), "passes at no value", "events at every value")
	case parameter.Time:
		return limit.Text + " s"
	}
	return strings.TrimSpace(fit.Text(fit.Rounded(limit.Value)) + " " + parameter.Unit)
}

// limitText is empty where no value gives an event. Where every value does, it is
// the infinity toward which the events would have had to go.
func limitText(limit fit.Limit) string {
	if limit.Always {
		return either(limit.Events == fit.Above, "-inf", "inf")
	}
	return limit.Text
}

func jsonLimitValue(limit fit.Limit) json.RawMessage {
	if limit.Always {
		return json.RawMessage(strconv.Quote(limitText(limit)))
	}
	return json.RawMessage(cmp.Or(limit.Text, "null"))
}

type jsonFit struct {
	Param  string          `json:"param"`
	Value  json.RawMessage `json:"value"`
	Events *fit.Side       `json:"events"`
	// Inclusive says that there is still an event at Value itself.
	Inclusive bool         `json:"inclusive,omitempty"`
	Logs      []jsonLogFit `json:"logs"`
}

type jsonLogFit struct {
	Log   string          `json:"log"`
	Value json.RawMessage `json:"value"`
}

func (c *fitCommand) jsonFit(name string, overall fit.Limit, limits []fit.Limit) jsonFit {
	out := jsonFit{Param: name, Value: jsonLimitValue(overall), Inclusive: overall.Inclusive}
	if overall.Events != fit.Unknown {
		out.Events = &overall.Events
	}
	for i, limit := range limits {
		out.Logs = append(out.Logs, jsonLogFit{c.Logs[i], jsonLimitValue(limit)})
	}
	return out
}
