package server

import (
	"context"
	"errors"
	"io"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/types/known/emptypb"
)

// Forward serves a service, whose calls each have one request, by passing its
// messages undecoded to a backend. Restate words the backend's errors for the caller.
func Forward(to grpc.ServiceRegistrar, service *grpc.ServiceDesc, backend grpc.ClientConnInterface, restate func(error) error) {
	forwarded := grpc.ServiceDesc{ServiceName: service.ServiceName, Metadata: service.Metadata}
	add := func(name string, streams bool) {
		method := grpc.StreamDesc{StreamName: name, ServerStreams: streams}
		method.Handler = func(_ any, caller grpc.ServerStream) error {
			var request emptypb.Empty
			if err := caller.RecvMsg(&request); err != nil {
				return err
			}
			ctx, cancel := context.WithCancel(caller.Context())
			defer cancel()
			call, err := backend.NewStream(ctx, &grpc.StreamDesc{ServerStreams: true}, "/"+service.ServiceName+"/"+name)
			if err != nil {
				return restate(err)
			}
			if err := call.SendMsg(&request); err != nil && !errors.Is(err, io.EOF) {
				return restate(err)
			}
			if err := call.CloseSend(); err != nil {
				return restate(err)
			}
			return relay(call, caller, restate)
		}
		forwarded.Streams = append(forwarded.Streams, method)
	}
	for _, method := range service.Methods {
		add(method.MethodName, false)
	}
	for _, method := range service.Streams {
		add(method.StreamName, true)
	}
	to.RegisterService(&forwarded, nil)
}

func relay(from grpc.ClientStream, to grpc.ServerStream, restate func(error) error) error {
	for {
		var response emptypb.Empty
		if err := from.RecvMsg(&response); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return restate(err)
		}
		if err := to.SendMsg(&response); err != nil {
			return err
		}
	}
}
