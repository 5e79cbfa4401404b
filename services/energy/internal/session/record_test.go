package session

import (
	"errors"
	"os"
	"reflect"
	"strings"
	"testing"
)

// storeFixture publishes testdata/format1.txt, a subject and a message to each line,
// with one piece of text replaced. The file must never change.
func storeFixture(t *testing.T, old, replacement string) (*Store, string) {
	text, err := os.ReadFile("testdata/format1.txt")
	check(t, err)
	js, id := startNATS(t), NewID("fixture")
	_, err = openStream(t.Context(), js, 1)
	check(t, err)
	for line := range strings.Lines(strings.Replace(string(text), old, replacement, 1)) {
		suffix, data, _ := strings.Cut(strings.TrimSpace(line), " ")
		_, err := js.Publish(t.Context(), "lightplan.grooming."+id+"."+suffix, []byte(data))
		check(t, err)
	}
	return NewStore(js, 1, 1<<30), id
}

// No policy would make the fixture's decisions, so they can only have been read.
func TestFormat1StillOpens(t *testing.T) {
	s, id := storeFixture(t, "", "")
	if want := "f16d05ec6b29248d2c61adb1e9263f78"; id != want {
		t.Errorf("the request id gives session %s, want %s", id, want)
	}
	check(t, s.Read(t.Context(), id, func(session *Session) {
		// The lightpaths draw 31 and 31.5 while lit, and twice that for full traffic.
		if power := session.State.Power(session.State.Usage).Total(); power != 62.5+(125-20)/4.0 || session.Revision != 6 {
			t.Errorf("power %v at revision %d", power, session.Revision)
		}
		if got := session.Lightpaths(); !reflect.DeepEqual(got, []Lightpath{{2, []int32{0}, 5}, {3, []int32{3}, 7}}) {
			t.Errorf("lightpaths %v", got)
		}
		for _, want := range []Connection{
			{"detour", 0, 2, 25, Active, []int64{2, 3}, []int64{3}, 57.75},
			{"gone", 1, 0, 100, Released, nil, []int64{1}, 93},
			{"kept", 0, 1, 50, Released, nil, []int64{}, 31},
			{"refused", 2, 0, 1, Blocked, nil, nil, 0},
		} {
			if got := session.Connection(want.ID); !reflect.DeepEqual(got, &want) {
				t.Errorf("connection %+v, want %+v", got, want)
			}
		}
		set := session.Settings
		if set.Ports != 4 || set.Routes != 5 || set.ZoneIterations != 5 || set.ZoneNeighbours != 2 || set.Seed != 7 || !set.Links[2].OneWay {
			t.Errorf("settings %+v", set)
		}
	}))
	check(t, admit(t.Context(), s, id, "next", 2, 1, 1))
	if text := dump(t, s, id); !strings.Contains(text, `{"id":4,"fibres":[2],"wavelength":0}`) {
		t.Errorf("after one more admit: %s", text)
	}
}

func TestUnreadableSessionsAreRefused(t *testing.T) {
	for _, c := range []struct {
		old, replacement string
		want             error
	}{
		{`"format":1,"revision":6`, `"format":2,"revision":"six"`, ErrTooNew},
		{`"gaza"`, `"oracle"`, ErrTooNew},
		{`"chunks":[1,2]`, `"chunks":[1,20]`, ErrDamaged},
		{`"chunks":[1,2]`, `"chunks":[1]`, ErrDamaged},
		{`"revision":5`, `"revision":7`, ErrDamaged},
		{`"wavelength":7`, `"wavelength":8`, ErrDamaged},
		{`"fibres":[3]`, `"fibres":[30]`, ErrDamaged},
		{`"kbps":25`, `"kbps":51`, ErrDamaged},
		{`"release":"kept"`, `"release":"gone"`, ErrDamaged},
	} {
		s, id := storeFixture(t, c.old, c.replacement)
		if err := s.Read(t.Context(), id, func(*Session) {}); !errors.Is(err, c.want) {
			t.Errorf("with %s: got %v, want %v", c.replacement, err, c.want)
		}
		check(t, s.Close(t.Context(), id))
	}
}
