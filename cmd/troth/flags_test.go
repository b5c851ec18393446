package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/spf13/pflag"

	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

func TestParseSize(t *testing.T) {
	for text, want := range map[string]int64{
		"4096": 4096, "2k": 2 << 10, "500M": 500 << 20, "500 MB": 500 << 20, "1.5GiB": 3 << 29, "1T": 1 << 40,
		"": 0, "G": 0, "-1M": 0, "0": 0, "NaN": 0, "1e30T": 0, "5 apples": 0,
	} {
		if got, err := parseSize(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("parseSize(%q) = %d, %v; want %d", text, got, err, want)
		}
	}
}

// What a parser of a flag accepts is in range, and reads the same once printed.
func FuzzFlagValues(f *testing.F) {
	for _, seed := range []string{"1.5GiB", "500 MB", "2/8", " 1 / 1", "30s", "1e3", "2h45m", "N=3,M=4", "order=<a>5</a>", "oramds:=.", "lossy-fifo", "Bag", "0x1p4"} {
		f.Add(seed)
	}
	var flags []*pflag.Flag
	for _, command := range rootCommand().Commands() {
		command.Flags().VisitAll(func(flag *pflag.Flag) { flags = append(flags, flag) })
	}
	f.Fuzz(func(t *testing.T, text string) {
		if size, err := parseSize(text); err == nil {
			again, err := parseSize(strconv.FormatInt(size, 10))
			if size < 1 || err != nil && size < math.MaxInt64/2 || err == nil && again != size {
				t.Errorf("the size %q is %d, and then %d, %v", text, size, again, err)
			}
		}
		if d, err := parseDuration(text); err == nil {
			if again, err := parseDuration(d.String()); d < time.Nanosecond || err != nil || again != d {
				t.Errorf("the time %q is %v, and then %v, %v", text, d, again, err)
			}
		}
		if shard, err := pipeline.ParseShard(text); err == nil {
			if again, err := pipeline.ParseShard(shard.String()); shard.Index < 1 || shard.Index > shard.Count || err != nil || again != shard {
				t.Errorf("the shard %q is %v, and then %v, %v", text, shard, again, err)
			}
		}
		if m, err := parseMessage(text); err == nil && (m.Operation == "" || m.Operation+"="+m.Value != text) {
			t.Errorf("the message %q is %+v", text, m)
		}
		folders := folderMap{}
		if folders.Set(text) == nil {
			for prefix, dir := range folders {
				if prefix+"="+dir != text {
					t.Errorf("the map %q is %v", text, folders)
				}
			}
		}
		var rules pipeline.RuleOptions
		set := pflag.NewFlagSet("", pflag.ContinueOnError)
		if setFlag(set, &rules); set.Set("set", text) == nil && len(rules.Set) == 0 {
			t.Errorf("--set %q sets nothing", text)
		}
		for _, flag := range flags {
			// The others keep all that they are given.
			if !strings.Contains(flag.Usage, "repeated") && flag.Name != "only" && flag.Name != "pause" {
				if err := flag.Value.Set(text); err != nil && err.Error() == "" {
					t.Errorf("--%s %q is refused with no reason", flag.Name, text)
				}
			}
		}
	})
}

// A flag that is neither in a shard's report nor listed here would let shards
// merge that checked different things.
func TestShardsRecordTheirFlags(t *testing.T) {
	harmless := []string{"format", "output", "verbose", "formulas", "db", "threads", "max-states", "max-memory", "timeout", "search", "shard"}
	program, _ := os.Executable()
	config, baseline := filepath.Join(t.TempDir(), "troth.toml"), filepath.Join(t.TempDir(), "baseline.json")
	filetest.Write(t, config, "severity.deadlock = 'off'")
	filetest.Write(t, baseline, `{"schema": 1, "results": [{"file": "a.bpel", "status": "passed"}]}`)
	values := map[string]string{
		"config": config, "baseline": baseline, "fail-on": "warning",
		"commitments": "mcmas", "partner-faults": "none", "engine": "ode", "map": "p=.", "medium": "bag", "channels": "multiple",
		"set": "N=2", "mcmas": program, "stop-early": "true", "cross-check": "true", "symmetry": "true",
		"wire": "A.b=B.a", "projects": "true", "uniform": "true",
	}
	verifyCommand().Flags().VisitAll(func(flag *pflag.Flag) {
		if slices.Contains(harmless, flag.Name) {
			return
		}
		var out bytes.Buffer
		command := verifyCommand()
		command.SetOut(&out)
		command.SetErr(io.Discard)
		command.SetArgs([]string{"gone.bpel", "--shard=2/2", "--format=json", "--" + flag.Name + "=" + cmp.Or(values[flag.Name], "2")})
		needed := 1
		if flag.Name == "ufgroup" {
			needed++
			must(t, command.Flags().Set("uniform", "true"))
		}
		_ = command.ExecuteContext(t.Context())
		var found report.Report
		if err := json.NewDecoder(&out).Decode(&found); err != nil || len(found.Shard.Options) != needed || found.Shard.Options[flag.Name] == "" {
			t.Errorf("--%s gives %+v, %v", flag.Name, found.Shard, err)
		}
	})
}
