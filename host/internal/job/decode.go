package job

import (
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"
)

// The numbers in job.proto of Outcomes.outcomes and Outcome.members.
const (
	outcomesField = 1
	membersField  = 3
)

// DecodeOutcomes decodes an Outcomes message. The members, which are nearly all of its bytes, stay
// where they are in data: proto.Unmarshal would copy them.
func DecodeOutcomes(data []byte) (outcomes []*Outcome, err error) {
	encoded, _, err := extract(data, outcomesField)
	if err != nil {
		return nil, err
	}
	for _, fields := range encoded {
		outcome := new(Outcome)
		members, others, err := extract(fields, membersField)
		if err == nil {
			err = proto.Unmarshal(others, outcome)
		}
		if err != nil {
			return nil, err
		}
		if len(members) > 0 {
			outcome.Members = members[len(members)-1]
		}
		outcomes = append(outcomes, outcome)
	}
	return outcomes, nil
}

// extract splits a message into the values of one length-delimited field, and the other fields.
func extract(message []byte, field protowire.Number) (values [][]byte, others []byte, err error) {
	for rest := message; len(rest) > 0; {
		number, kind, length := protowire.ConsumeField(rest)
		if length < 0 {
			return nil, nil, protowire.ParseError(length)
		}
		if number == field && kind == protowire.BytesType {
			_, _, tag := protowire.ConsumeTag(rest)
			value, _ := protowire.ConsumeBytes(rest[tag:])
			values, others = append(values, value), append(others, message[:len(message)-len(rest)]...)
			message = rest[length:]
		}
		rest = rest[length:]
	}
	if others == nil {
		// So a large mesh, which has no members, is not copied here.
		return values, message, nil
	}
	return values, append(others, message...), nil
}
