package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestPathsCommand(t *testing.T) {
	links := filepath.Join(t.TempDir(), "links.csv")
	if err := os.WriteFile(links, []byte("id,a,b,km\nab,A,B,100\nbd,B,D,100\nac,A,C,300\ncd,C,D,300\nde,D,E,10\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	const aToD = `"queries": [{"source": "A", "destination": "D"}]`
	for _, c := range []struct {
		flags, stdin, want string
		code               int
	}{
		{flags: "--from A --to D -k 5", want: "route A D 1 2 200 0.98 A -ab- B -bd- D A D 2 2 600 2.94 A -ac- C -cd- D $"},
		{flags: "--from A --to D --ignore-lengths --avoid-link ab", want: "A D 1 2 - - A -ac- C -cd- D $"},
		{flags: "--from A --via C --avoid-node B --max-hops 2", want: "C -cd- D A to E: no path: the shortest allowed route has 3 hops"},
		{flags: "--to D --max-latency-ms 0.1", want: "E D 1 1 10 0.05 E -de- D A to D: no path: "},
		{flags: "--protection node", want: "A D working 2 200 0.98 A -ab- B -bd- D A D backup 2 600"},
		{flags: "--protection link --from A --to E", want: `^ A to E: no disjoint pair: both routes must cross link "de"`},
		{flags: "--from A --to D --protection none", want: "route A D 1 2 200 0.98 A -ab- B -bd- D $"},
		{flags: "--from A --to B --json --metric hops", want: `"metric": "PATH_METRIC_HOPS" } $`},
		{flags: "--request - --via C", stdin: "{" + aToD + `, "k": 2}`, want: "route A D 1 2 600 2.94 A -ac- C -cd- D $"},
		{flags: "--request -", stdin: "{" + aToD + `, "protection": "PROTECTION_SRLG_DISJOINT"}`, want: "A D backup"},
		{flags: "--request -", stdin: "protection: PROTECTION_LINK_DISJOINT\nk: 2", want: `has no field "k"`, code: 1},
		{flags: "--request -", stdin: `{"queries": [{"source": "Z"}]}`, want: `queries[0].source: no node "Z"`, code: 1},
		{flags: "--from Z", want: `--from: no node "Z"`, code: 1},
		{flags: "--from A --to A", want: `--to: "A" is also the source`, code: 1},
		{flags: "--from A --to D --via A", want: `--via: "A" is the source`, code: 1},
		{flags: "--max-km 0", want: "--max-km: ", code: 1},
		{flags: "-k 0", want: "--paths: ", code: 1},
		{flags: "-k 2 --protection link", want: "-k does not go with", code: 1},
		{flags: "--metric miles", want: "use one of hops, km", code: 1},
	} {
		var out strings.Builder
		args := append([]string{"paths", "--network", links}, strings.Fields(c.flags)...)
		code := execute(t.Context(), args, strings.NewReader(c.stdin), &out, &out)
		if got := "^ " + strings.Join(strings.Fields(out.String()), " ") + " $"; code != c.code || !strings.Contains(got, c.want) {
			t.Errorf("%s: exit %d with\n%s\nwant %s", c.flags, code, out.String(), c.want)
		}
	}
}
