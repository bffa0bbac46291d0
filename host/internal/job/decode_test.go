package job

import (
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/mubasis/mubasis/plugin/pb"
)

func FuzzDecodeOutcomes(f *testing.F) {
	whole, err := proto.Marshal(&Outcomes{Outcomes: []*Outcome{
		{Key: []byte("first"), Scope: 7, Members: []byte(`,"basis":{}`), Error: &pb.Error{Code: "limit"}},
		{Key: []byte("second"), Mesh: []byte("glTF"), Warnings: []string{"a", "b"}},
		{Members: []byte(",")},
		{},
	}})
	if err != nil {
		f.Fatal(err)
	}
	for _, length := range []int{0, 1, 20, len(whole) - 1, len(whole)} {
		f.Add(whole[:length])
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		got, err := DecodeOutcomes(data)
		var want Outcomes
		if proto.Unmarshal(data, &want) != nil {
			if len(data) < len(whole) && string(data) == string(whole[:len(data)]) && err == nil {
				t.Errorf("a message cut to %d bytes was taken", len(data))
			}
			return
		}
		if err != nil || !proto.Equal(&Outcomes{Outcomes: got}, &Outcomes{Outcomes: want.Outcomes}) {
			t.Errorf("got %v and %v, want %v", got, err, want.Outcomes)
		}
	})
}
