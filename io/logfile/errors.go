package logfile

import (
	"errors"
	"fmt"
	"io/fs"

	"zonescope/io/logfile/internal/guess"
)

// AmbiguousError reports a file that cannot be read until a setting is given.
type AmbiguousError struct {
	Setting string   // the name of the [Setting] that decides
	Choices []string // its plausible values; may be empty
	Reason  string   // the cause, with its line, and without the cure
	// Cures are the settings that answer it. They may be of other settings than the one that is asked for.
	Cures   []Cure
	message string
}

func (e *AmbiguousError) Error() string { return e.message }

// explain puts the file's name before an error, and makes a question an [AmbiguousError].
func explain(name string, err error) error {
	if err == nil {
		return nil
	}
	message := name + ": " + err.Error()
	if q, ok := errors.AsType[*guess.Question](err); ok {
		asked := &AmbiguousError{Setting: q.Setting, Choices: q.Choices, Reason: q.Reason, message: message}
		for _, choice := range q.Choices {
			asked.Cures = append(asked.Cures, newCure(guess.Cure{Setting: q.Setting, Value: choice}))
		}
		for _, other := range q.Others {
			asked.Cures = append(asked.Cures, newCure(other))
		}
		return asked
	}
	if failure, ok := errors.AsType[*fs.PathError](err); ok && failure.Path == name {
		err = failure.Err
	}
	return fmt.Errorf("%s: %w", name, err)
}
