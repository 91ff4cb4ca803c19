package cli

import (
	"bytes"
	"encoding/json"
	"io"
	"math"
	"strings"

	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/io/report"
)

// printJSON writes v on one line.
func printJSON[T any](w io.Writer, v T) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(v)
}

// appendJSONScore puts the infinities in quotes, since JSON has no such numbers.
func appendJSONScore(dst []byte, s pattern.Semiring, score float64) []byte {
	if math.IsInf(score, 0) && s != pattern.Boolean {
		return append(report.AppendScore(append(dst, '"'), s, score), '"')
	}
	return report.AppendScore(dst, s, score)
}

func jsonScore(s pattern.Semiring, score float64) json.RawMessage {
	return appendJSONScore(nil, s, score)
}

// jsonValue is null for no value.
func jsonValue(v float64) json.RawMessage {
	if math.IsNaN(v) {
		return nil
	}
	return jsonScore(pattern.SupInf, v)
}

// jsonTime is exact, which a float64 would not be.
func jsonTime(tick signal.Tick, t signal.Time) json.Number { return json.Number(tick.Format(t)) }

type jsonLimit struct {
	Location  string          `json:"location"`
	Condition string          `json:"condition"`
	At        json.Number     `json:"at"`
	Value     json.RawMessage `json:"value"`
}

func newJSONLimit(p *pattern.Program, limit *match.Limit) *jsonLimit {
	if limit == nil {
		return nil
	}
	value := jsonValue(limit.Value)
	if limit.Textual && value != nil {
		value, _ = json.Marshal(limit.Word) // no string fails
	}
	return &jsonLimit{p.Locations[limit.Location].Name, limit.Text, jsonTime(p.Tick, limit.At), value}
}

func appendJSONMargin(dst []byte, margin float64) []byte {
	if math.IsNaN(margin) {
		return append(dst, "null"...)
	}
	return appendJSONScore(dst, pattern.SupInf, margin)
}

// appendJSON is for values that cannot fail to be encoded.
func appendJSON[T any](dst []byte, value T) []byte {
	text := bytes.NewBuffer(dst)
	_ = printJSON(text, value)
	return bytes.TrimSuffix(text.Bytes(), []byte("\n"))
}

// appendJSONText spares most texts the encoder, which is slow for millions of them.
func appendJSONText(dst []byte, text string) []byte {
	for _, c := range []byte(text) {
		if c < ' ' || c == '"' || c == '\\' {
			return appendJSON(dst, text)
		}
	}
	return append(append(append(dst, '"'), strings.ToValidUTF8(text, "\ufffd")...), '"')
}
