package report

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"
	"unicode/utf8"

	"github.com/mubasis/mubasis/core/fault"
)

// Lengths in bytes.
const (
	// maxString is what is kept of any string of a record. It is above the length of a path.
	maxString = 4096
	// maxRecord is what is kept of a record, once its strings are cut.
	maxRecord = 1 << 20
	// maxEquation is the length of the longest equation that the table shows whole.
	maxEquation = 100
)

// record holds the fields of a line of results.jsonl that the page shows.
type record struct {
	Name, File, Part, Entity, Step string

	Implicit struct {
		Equation    string
		Degree      int
		MapDegree   int `json:"map_degree"`
		Approximate bool
	}
	Basis struct {
		Degrees []int
		Minimal bool
	}
	Error struct{ Code, Message string }
}

// row is a record as script.js takes it. The keys are short because they are most of a large page.
type row struct {
	Name string `json:"n"`
	// File is left out when it is that of the row before.
	File        *string `json:"f,omitempty"`
	Source      string  `json:"s,omitempty"`
	Equation    string  `json:"q,omitempty"`
	Degree      int     `json:"d,omitempty"`
	MapDegree   int     `json:"k,omitempty"`
	Approximate bool    `json:"a,omitempty"`
	Degrees     []int   `json:"b,omitempty"`
	Minimal     bool    `json:"m,omitempty"`
	Code        string  `json:"e,omitempty"`
	Message     string  `json:"t,omitempty"`
}

func (r *record) row() row {
	shown := row{
		Name: r.Name, Source: strings.TrimSpace(r.Part + " " + r.Entity),
		Degree: r.Implicit.Degree, MapDegree: r.Implicit.MapDegree, Approximate: r.Implicit.Approximate,
		Degrees: r.Basis.Degrees, Minimal: r.Basis.Minimal, Code: r.Error.Code, Message: r.Error.Message,
	}
	if shown.Equation = r.Implicit.Equation; len(shown.Equation) > maxEquation {
		shown.Equation = shown.Equation[:maxEquation/2] + "…"
	}
	if r.Step != "" {
		shown.Message = r.Step + ": " + shown.Message
	}
	return shown
}

// rows gives a row for each line that is not blank, and an error row for one that is no record.
func rows(ctx context.Context, results io.Reader) iter.Seq2[row, error] {
	return func(yield func(row, error) bool) {
		in := bufio.NewReaderSize(results, 1<<16)
		var line shortener
		var file string
		for number, last := 1, false; !last; number++ {
			err := line.read(in)
			if last = errors.Is(err, io.EOF); err == nil || last {
				err = ctx.Err()
			}
			if err != nil {
				yield(row{}, err)
				return
			}
			if len(bytes.TrimSpace(line.kept)) == 0 {
				continue
			}
			r := parse(line.kept, number)
			shown := r.row()
			if r.File != file {
				file, shown.File = r.File, &r.File
			}
			if !yield(shown, nil) {
				return
			}
		}
	}
}

func parse(line []byte, number int) *record {
	r := &record{}
	// A field of an unexpected type is skipped, and the others are still filled.
	var mistyped *json.UnmarshalTypeError
	if err := json.Unmarshal(line, r); err != nil && (!errors.As(err, &mistyped) || mistyped.Field == "") {
		r = &record{Name: fmt.Sprintf("line %d", number)}
		r.Error.Code, r.Error.Message = string(fault.Syntax), "this line of results.jsonl is not a record; run the batch again"
	}
	return r
}

// shortener copies a line of JSON, cutting long strings: an equation can have many megabytes.
type shortener struct {
	kept []byte
	// opened is where in kept the current string starts, or 0 outside strings.
	opened int
	// escaped says that the next byte follows a backslash.
	escaped bool
}

func (s *shortener) read(in *bufio.Reader) error {
	*s = shortener{kept: s.kept[:0]}
	for {
		chunk, err := in.ReadSlice('\n')
		s.add(chunk)
		if !errors.Is(err, bufio.ErrBufferFull) {
			return err
		}
	}
}

func (s *shortener) add(chunk []byte) {
	for len(chunk) > 0 && len(s.kept) < maxRecord {
		quote := s.nextQuote(chunk)
		text := chunk[:quote]
		if s.opened > 0 {
			text = text[:min(quote, s.opened+maxString-len(s.kept))]
		}
		if s.kept = append(s.kept, text...); quote == len(chunk) {
			return
		}
		if s.opened > 0 && len(s.kept)-s.opened == maxString {
			s.kept = append(s.kept[:s.opened+wholePrefix(s.kept[s.opened:])], "…"...)
		}
		if s.kept, chunk = append(s.kept, '"'), chunk[quote+1:]; s.opened > 0 {
			s.opened = 0
		} else {
			s.opened = len(s.kept)
		}
	}
}

// nextQuote returns the index of the first quotation mark that is not escaped, or the chunk's length.
func (s *shortener) nextQuote(chunk []byte) int {
	quote := bytes.IndexByte(chunk, '"')
	if quote < 0 {
		quote = len(chunk)
	}
	if !s.escaped && bytes.IndexByte(chunk[:quote], '\\') < 0 {
		return quote
	}
	for i, c := range chunk {
		if c == '"' && !s.escaped {
			return i
		}
		s.escaped = c == '\\' && !s.escaped
	}
	return len(chunk)
}

// wholePrefix returns a length near that of text that splits no escape and no character.
func wholePrefix(text []byte) int {
	const longestEscape = len(`\u0000`)
	end := 0
	for end+longestEscape <= len(text) {
		_, size := utf8.DecodeRune(text[end:])
		if text[end] == '\\' {
			if size = 2; text[end+1] == 'u' {
				size = longestEscape
			}
		}
		end += size
	}
	return end
}
