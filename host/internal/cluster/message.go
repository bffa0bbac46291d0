package cluster

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/klauspost/compress/zstd"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"google.golang.org/protobuf/proto"
)

// A payload is a Zstandard frame of a message from job.proto. The server's work and the network's
// grow with the bytes, of which decimal digits need less than half. Digits hardly repeat, so the
// gain is all in the entropy coding. The constructors fail only for wrong options.
var (
	compressor = sync.OnceValue(func() *zstd.Encoder {
		encoder, _ := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithAllLitEntropyCompression(true),
			zstd.WithWindowSize(64<<10), zstd.WithEncoderCRC(false))
		return encoder
	})
	decompressor = sync.OnceValue(func() *zstd.Decoder {
		decoder, _ := zstd.NewReader(nil, zstd.WithDecoderMaxMemory(2<<30))
		return decoder
	})
)

// send publishes a payload, through an object with the given name if it is large.
func (c *connection) send(ctx context.Context, message *nats.Msg, object string, payload proto.Message) error {
	data, err := proto.Marshal(payload)
	if err != nil {
		return err
	}
	data = compressor().EncodeAll(data, nil)
	return c.persist(ctx, func() error {
		if int64(len(data)) <= min(c.nats.MaxPayload(), 1<<20)-headerRoom {
			message.Data = data
		} else {
			message.Header.Set(objectHeader, object)
			if err := c.transfer(ctx, len(data), func(ctx context.Context) error {
				_, err := c.objects.PutBytes(ctx, object, data)
				return err
			}); err != nil {
				return err
			}
		}
		_, err := c.js.PublishMsg(ctx, message)
		return err
	})
}

// errUnusable is the failure of a message that no repetition will mend.
var errUnusable = errors.New("the message is damaged, or its object is gone")

// receive returns the encoded payload of a message, in the given buffer if it fits.
func (c *connection) receive(ctx context.Context, message jetstream.Msg, buffer []byte) ([]byte, error) {
	data, lost := message.Data(), false
	if object := message.Headers().Get(objectHeader); object != "" {
		err := c.persist(ctx, func() error {
			info, err := c.objects.GetInfo(ctx, object)
			if err == nil {
				err = c.transfer(ctx, int(info.Size), func(ctx context.Context) (err error) {
					data, err = c.objects.GetBytes(ctx, object)
					return err
				})
			}
			if lost = errors.Is(err, jetstream.ErrObjectNotFound) || errors.Is(err, jetstream.ErrDigestMismatch); lost {
				return nil
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	data, err := decompressor().DecodeAll(data, buffer[:0])
	if lost || err != nil {
		return nil, errUnusable
	}
	return data, nil
}

// transfer allows an object a second for each 256 KiB, where the library would allow 5 s in all.
func (c *connection) transfer(ctx context.Context, size int, move func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, patience+time.Duration(size>>18)*time.Second)
	defer cancel()
	return move(ctx)
}

// settle acknowledges a message and deletes its object. If that fails, the message comes again,
// or the object expires.
func (c *connection) settle(ctx context.Context, message jetstream.Msg) {
	_ = message.Ack()
	if object := message.Headers().Get(objectHeader); object != "" {
		_ = c.objects.Delete(ctx, object)
	}
}

// fetch passes on up to count messages as they come, and returns within about fetchWait.
func (c *connection) fetch(ctx context.Context, consumer jetstream.Consumer, count int, handle func(jetstream.Msg) error) error {
	waiting, cancel := context.WithTimeout(ctx, fetchWait)
	defer cancel()
	messages, err := consumer.Fetch(count, jetstream.FetchContext(waiting))
	if err != nil {
		return err
	}
	for message := range messages.Messages() {
		if err := handle(message); err != nil {
			return err
		}
	}
	if err := messages.Error(); !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return nil
}
