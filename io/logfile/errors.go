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

func newAmbiguousError(q *guess.Question) *AmbiguousError {
	asked := &AmbiguousError{Setting: q.Setting, Reason: q.Reason, message: q.Error()}
	for _, c := range q.Cures() {
		if c.Setting == q.Setting && c.Value != "" {
			asked.Choices = append(asked.Choices, c.Value)
		}
		asked.Cures = append(asked.Cures, newCure(c))
	}
	return asked
}

// explain puts the file's name before an error.
func explain(name string, err error) error {
	if err == nil {
		return nil
	}
	if asked, ok := errors.AsType[*AmbiguousError](err); ok {
		asked.message = name + ": " + asked.message
		return asked
	}
	if failure, ok := errors.AsType[*fs.PathError](err); ok && failure.Path == name {
		err = failure.Err
	}
	return fmt.Errorf("%s: %w", name, err)
}
