package spec

import (
	"fmt"
	"maps"
	"slices"
)

// This file turns the loosely typed values of a plan's file into texts.

// textList takes one value, or a list of them.
func textList(key string, value any) (texts []string, err error) {
	list, isList := value.([]any)
	if !isList && value != nil {
		list = []any{value}
	}
	for _, item := range list {
		if truth, isTruth := item.(bool); isTruth {
			item = fmt.Sprint(truth)
		}
		text, err := textOrDate(key, item)
		if err != nil {
			return nil, err
		}
		texts = append(texts, text)
	}
	return texts, nil
}

func texts(table map[string]any) (texts map[string]string, err error) {
	texts = map[string]string{}
	for _, key := range slices.Sorted(maps.Keys(table)) {
		texts[key], err = text(key, table[key])
		if err != nil {
			return nil, err
		}
	}
	return texts, nil
}

func text(key string, value any) (string, error) {
	switch value.(type) {
	case string, int64, float64:
		return fmt.Sprint(value), nil
	}
	return "", fmt.Errorf("%s must be a number or a text in quotes", key)
}
