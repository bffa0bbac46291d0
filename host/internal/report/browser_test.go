//go:build unix

package report

import (
	"bufio"
	"encoding/json"
	"fmt"
	"image"
	"image/png"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/mubasis/mubasis/core/testenv"
)

// browser drives headless Chromium with the DevTools protocol, over a pair of pipes.
type browser struct {
	t        *testing.T
	commands *os.File
	replies  *bufio.Reader
	session  string
	// complaints are the page's exceptions, policy violations and failed loads.
	complaints []string
	loaded     bool
}

func startBrowser(t *testing.T) *browser {
	command := exec.Command(testenv.Program(t, "chromium"), "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
		"--disable-background-networking", "--disable-component-update", "--disable-sync", "--remote-debugging-pipe")
	// Chromium's helpers may write to the profile after it exits, which t.TempDir takes for a failure.
	profile, err := os.MkdirTemp("", "chromium")
	check(t, err)
	command.Args = append(command.Args, "--user-data-dir="+profile)
	if os.Geteuid() == 0 {
		command.Args = append(command.Args, "--no-sandbox")
	}
	theirInput, commands, err := os.Pipe()
	check(t, err)
	replies, theirOutput, err := os.Pipe()
	check(t, err)
	command.ExtraFiles = []*os.File{theirInput, theirOutput}
	check(t, command.Start())
	theirInput.Close()
	theirOutput.Close()
	t.Cleanup(func() {
		commands.Close() // This tells it to exit.
		defer time.AfterFunc(20*time.Second, func() { _ = command.Process.Kill() }).Stop()
		_ = command.Wait()
		replies.Close()
		_ = os.RemoveAll(profile)
	})
	check(t, replies.SetReadDeadline(time.Now().Add(3*time.Minute)))
	b := &browser{t: t, commands: commands, replies: bufio.NewReader(replies)}
	target := b.call("Target.createTarget", object{"url": "about:blank"})["targetId"]
	b.session = b.call("Target.attachToTarget", object{"targetId": target, "flatten": true})["sessionId"].(string)
	for _, domain := range []string{"Page", "Runtime", "Log"} {
		b.call(domain+".enable", object{})
	}
	return b
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type object = map[string]any

func (b *browser) call(method string, parameters object) object {
	b.t.Helper()
	request := object{"id": 1, "method": method, "params": parameters}
	if b.session != "" {
		request["sessionId"] = b.session
	}
	text, _ := json.Marshal(request)
	_, err := b.commands.Write(append(text, 0))
	check(b.t, err)
	for {
		if result, isReply := b.receive(); isReply {
			return result
		}
	}
}

func (b *browser) receive() (result object, isReply bool) {
	text, err := b.replies.ReadBytes(0)
	check(b.t, err)
	var message struct {
		Method        string
		Result, Error object
	}
	check(b.t, json.Unmarshal(text[:len(text)-1], &message))
	switch {
	case message.Error != nil:
		b.t.Fatal(message.Error)
	case message.Method == "Page.loadEventFired":
		b.loaded = true
	case message.Method == "Runtime.exceptionThrown", message.Method == "Log.entryAdded":
		b.complaints = append(b.complaints, string(text))
	}
	return message.Result, message.Method == ""
}

func (b *browser) open(folder string, models []Model) {
	check(b.t, Write(b.t.Context(), folder, models))
	b.loaded = false
	b.call("Page.navigate", object{"url": (&url.URL{Scheme: "file", Path: filepath.Join(folder, "index.html")}).String()})
	// The first event may be that of the blank page.
	for ready := false; !ready; ready = b.evaluate(`location.protocol + document.readyState`) == "file:complete" {
		for !b.loaded {
			b.receive()
		}
		b.loaded = false
	}
}

// evaluate returns the value of the last of some statements, or else the exception.
func (b *browser) evaluate(statements string) string {
	reply := b.call("Runtime.evaluate", object{"expression": "{" + statements + "}", "returnByValue": true, "awaitPromise": true})
	if exception := reply["exceptionDetails"]; exception != nil {
		return fmt.Sprint(exception)
	}
	return fmt.Sprint(reply["result"].(object)["value"])
}

// expect runs statements that act as a user would, and compares the value of the last.
func (b *browser) expect(statements, want string) {
	b.t.Helper()
	const helpers = `const all = (s) => [...document.querySelectorAll(s)], text = (s) => all(s)[0].textContent, click = (s) => all(s)[0].click();
		const enter = (s, value) => { all(s)[0].value = value; all(s)[0].dispatchEvent(new Event("input", { bubbles: true })); };`
	if got := b.evaluate(helpers + statements); got != want {
		b.t.Errorf("%s\ngot  %s\nwant %s", statements, got, want)
	}
}

func TestPageInChromium(t *testing.T) {
	b := startBrowser(t)
	showsTextAsText(b)
	handlesManyRows(b)
	b.open(folderWith(t, ""), nil)
	b.expect(`click("th"); text("#summary")`, "0 models · 0 records · no errors")
	if len(b.complaints) > 0 {
		t.Error(strings.Join(b.complaints, "\n"))
	}
}

func showsTextAsText(b *browser) {
	const markup, picture = `</script><!--<b>"μ" & 'co'</b>`, "50% of #1?.png"
	line, _ := json.Marshal(object{"name": markup, "file": markup, "part": markup, "error": object{"code": markup, "message": markup}})
	folder := folderWith(b.t, string(line))
	file, err := os.Create(filepath.Join(folder, picture))
	check(b.t, err)
	check(b.t, png.Encode(file, image.NewGray(image.Rect(0, 0, 40, 30))))
	check(b.t, file.Close())
	b.open(folder, []Model{{File: markup, Picture: picture, Mesh: "a:b.glb"}})
	b.expect(`text("td")`, markup+markup)
	b.expect(`click("li button"); [all("li button")[0].title, all("b").length]`, "[Show only "+markup+" 0]")
	b.expect(`const image = all("img")[0]; image.decode().then(() => image.naturalWidth)`, "40")
	b.expect(`all("li small a")[0].protocol`, "file:")
}

func handlesManyRows(b *browser) {
	const place = `text("#surfaces nav span")`
	b.open(folderWith(b.t, manyResults(100_000)), nil)
	b.expect(`text("#summary")`, "1,000 models · 100,000 records · 100 errors")
	b.expect(`[all("tbody tr").length, all("li").length, all("*").length < 2000]`, "[100 12 true]")
	b.expect(`click("#surfaces [title='Last page']"); text("tbody tr:last-child td")`, "face#99999")
	b.expect(`enter("#search", "FACE#4242 model424."); `+place, "1–10 of 10")
	b.expect(`enter("#search", "nothing"); `+place, "None")
	b.expect(`enter("#search", ""); enter("#status", "code timeout"); [text("td"), text("#models nav span")]`, "[face#999 1–12 of 100]")
	b.expect(`enter("#status", "done"); enter("#degree", "1"); `+place, "1–100 of 5,556")
	b.expect(`enter("#status", ""); enter("#degree", ""); click("[data-sort=degree]"); click("[data-sort=degree]"); text("td")`, "face#17")
	b.expect(`click("[data-sort=name]"); click("[data-sort=name]"); text("td")`, "face#99999")
	b.expect(`click("li:nth-child(2) button"); [text("td"), `+place+`]`, "[face#199 1–100 of 100]")
	b.expect(`click("#chosen"); `+place, "1–100 of 100,000")
}
