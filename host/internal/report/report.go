// Package report writes the page that shows a batch's results.
//
// The page is one file that needs no network or server. The results go into it as JSON, one row
// at a time, and its script puts only the rows of the current page into the document, as text.
package report

import (
	"bufio"
	"context"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
)

var (
	//go:embed body.html
	body string
	//go:embed style.css
	style string
	//go:embed script.js
	script string
)

// Model is one input file of a batch.
type Model struct {
	// File is the "file" of its records.
	File string `json:"file"`
	// Picture and Mesh are paths from the folder, with slashes, or empty.
	Picture string `json:"picture,omitempty"`
	Mesh    string `json:"mesh,omitempty"`
}

// Write makes index.html in a folder from the results.jsonl there. The old page stays until the
// new one is whole. Memory does not grow with the number or the size of the records.
func Write(ctx context.Context, folder string, models []Model) error {
	results, err := os.Open(filepath.Join(folder, "results.jsonl"))
	if err != nil {
		return err
	}
	defer results.Close()
	draft := filepath.Join(folder, ".index.html.part")
	page, err := os.Create(draft)
	if err != nil {
		return err
	}
	if err = errors.Join(writePage(ctx, page, results, models), page.Close()); err == nil {
		err = os.Rename(draft, filepath.Join(folder, "index.html"))
	}
	if err != nil {
		_ = os.Remove(draft)
	}
	return err
}

// head lets the page run no script or style but its own, and load nothing but its pictures.
const head = `<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src 'self' file: data:; style-src '%s'; script-src '%s'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>mubasis results</title>
<link rel="icon" href="data:,">
<style>%s</style>
%s`

// A browser turns CRLF into LF before it takes the hash, and a checkout on Windows may have CRLF.
func policyHash(text string) string {
	sum := sha256.Sum256([]byte(strings.ReplaceAll(text, "\r\n", "\n")))
	return "sha256-" + base64.StdEncoding.EncodeToString(sum[:])
}

func writePage(ctx context.Context, w io.Writer, results io.Reader, models []Model) error {
	out := bufio.NewWriterSize(w, 1<<16)
	fmt.Fprintf(out, head, policyHash(style), policyHash(script), style, body)
	// The encoder escapes "<", so no name can end the element.
	data := json.NewEncoder(out)
	fmt.Fprintln(out, `<script type="application/jsonl" id="model-data">`)
	for _, model := range models {
		if err := data.Encode(model); err != nil {
			return err
		}
	}
	fmt.Fprintln(out, `</script><script type="application/jsonl" id="row-data">`)
	for row, err := range rows(ctx, results) {
		if err == nil {
			err = data.Encode(row)
		}
		if err != nil {
			return err
		}
	}
	fmt.Fprintf(out, "</script>\n<script>%s</script>\n</html>\n", script)
	return out.Flush()
}
