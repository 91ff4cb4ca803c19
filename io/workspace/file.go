package workspace

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"zonescope/io/atomicfile"
)

// maxFileSize leaves room for the largest pattern that a workspace may hold.
const maxFileSize = 16 << 20

// read decodes a file of a kind whose version is under the key "zonescope-<kind>".
func read(path, kind string, newest int64, into any) error {
	text, err := readText(path)
	if err != nil {
		return err
	}
	// The version comes first, as a later format may give a key another type.
	var keys map[string]any
	if err := toml.Unmarshal(text, &keys); err != nil {
		return locate(path, err)
	}
	switch version, _ := keys["zonescope-"+kind].(int64); {
	case version < 1:
		return fmt.Errorf("%s is not a %s file, which begins with the line zonescope-%s = %d", path, kind, kind, newest)
	case version > newest:
		return fmt.Errorf("%s was saved by a newer Zonescope, in format %d. This one reads format %d at most: update it to open the file", path, version, newest)
	}
	return locate(path, toml.NewDecoder(bytes.NewReader(text)).DisallowUnknownFields().Decode(into))
}

// readText also takes the byte-order marks that editors on Windows add.
func readText(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(transform.NewReader(file, unicode.BOMOverride(encoding.Nop.NewDecoder())), maxFileSize+1))
	switch {
	case err != nil:
		return nil, err
	case len(text) > maxFileSize:
		return nil, fmt.Errorf("%s is larger than %d MB, so Zonescope did not write it", path, maxFileSize>>20)
	case !utf8.Valid(text):
		return nil, fmt.Errorf("%s is not text in UTF-8: save it in that encoding", path)
	}
	return text, nil
}

// locate words a TOML error as file:line:column: message.
func locate(path string, err error) error {
	if err == nil {
		return nil
	}
	if unknown, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		line, column := unknown.Errors[0].Position()
		return fmt.Errorf("%s:%d:%d: there is no setting %q: correct its name or remove it", path, line, column, strings.Join(unknown.Errors[0].Key(), "."))
	}
	if located, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, column := located.Position()
		return fmt.Errorf("%s:%d:%d: %s", path, line, column, strings.TrimPrefix(located.Error(), "toml: "))
	}
	return fmt.Errorf("%s: %w", path, err)
}

func write(path string, content any) error {
	text, err := toml.Marshal(content)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	if !utf8.Valid(text) {
		return fmt.Errorf("%s was not written: a file's name or the pattern's text is not in UTF-8", path)
	}
	return atomicfile.WriteFile(path, text)
}
