using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using AdaptiveDoa.Acquisition;
using AdaptiveDoa.Arrays;
using AdaptiveDoa.Engine.Configuration;
using AdaptiveDoa.Engine.Models;
using AdaptiveDoa.Simulation;
using static System.Buffers.Binary.BinaryPrimitives;

namespace AdaptiveDoa.Experiments.Soak;

/// <summary>The simulator in real time behind two loopback sockets: a Heimdall sample server, and a network that takes lines of text.</summary>
internal sealed class LoopbackBench : IDisposable
{
    public const int FrameSamples = 256;

    private const int HeaderBytes = 1024, Backlog = 200;

    private readonly TcpListener samples = new(IPAddress.Loopback, 0), network = new(IPAddress.Loopback, 0);
    private readonly BlockingCollection<(long Index, byte[] Bytes)> frames = [];
    private readonly SampleBlock block = new();
    private readonly Stopwatch clock = new();
    private readonly Lock gate = new();
    private readonly SimulatedReceiver receiver;
    private readonly ComplexMatrix weights;
    private readonly double rate;
    private DateTimeOffset start;
    private long produced;
    private volatile bool closed;

    public LoopbackBench(Settings settings)
    {
        var model = ModelFactory.Create(settings, null, _ => { });
        rate = settings.Simulation.SampleRateHz;
        // Frames are made whole once they have passed, so a change is dated one frame ahead to fall after the present.
        receiver = new(_ => model, Settings.SimulatedFrequencyHz, settings.Simulation.ToScenario() with { LatencySeconds = FrameSamples / rate, SettlingSeconds = 0 }, default);
        weights = new(model.Hardware.Channels, model.Hardware.Antennas);
        Serve(samples, ServeSamples);
        Serve(network, ServeNetwork);
    }

    /// <summary>Raised with a frame's index just before it is sent.</summary>
    public event Action<long>? Sending;

    public event Action? Committed;

    public double Seconds => clock.Elapsed.TotalSeconds;

    /// <summary>Until then, on <see cref="Seconds"/>, the sample server hangs up in the middle of each frame.</summary>
    public double HangUpUntil { get; set; }

    /// <summary>Until then, the network refuses every setting.</summary>
    public double RefuseUntil { get; set; }

    /// <summary>Added to the frames' timestamps, as when the receiver's wall clock is set.</summary>
    public TimeSpan ClockStep { get; set; }

    /// <summary>How many frames had passed at this time of the frames' stamps.</summary>
    public double FramesAt(DateTimeOffset time) => (time - start).TotalSeconds * rate / FrameSamples;

    public string Configuration(int rescanSnapshots, string more = "") => $$"""
        {
          "source": { "type": "heimdall", "endpoint": "tcp://{{samples.LocalEndpoint}}" },
          "network": { "driver": "text", "endpoint": "tcp://{{network.LocalEndpoint}}", "channels": {{weights.Rows}}, "phaseBits": 6, "commit": "LOAD", "reply": "1", "guardSeconds": 0.012 },
          "adaptation": { "rescanSnapshots": {{rescanSnapshots}} },
          {{more}}
        }
        """;

    public void Dispose()
    {
        closed = true;
        samples.Dispose();
        network.Dispose();
    }

    private void Serve(TcpListener listener, Action<NetworkStream> serve)
    {
        listener.Start();
        new Thread(() =>
        {
            while (!closed)
            {
                try
                {
                    using var client = listener.AcceptTcpClient();
                    client.NoDelay = true;
                    serve(client.GetStream());
                }
                catch (Exception error) when (error is IOException or SocketException or InvalidOperationException)
                {
                    // The service has gone, or the bench is closing.
                }
            }
        })
        { IsBackground = true }.Start();
    }

    private void ServeSamples(NetworkStream client)
    {
        for (var request = new byte[64]; client.Read(request) > 1 && !closed;)
        {
            if (!clock.IsRunning)
            {
                start = DateTimeOffset.UtcNow;
                clock.Start();
            }
            (long Index, byte[] Bytes) frame;
            for (CatchUp(); !frames.TryTake(out frame, 1);)
                CatchUp();
            if (Seconds < HangUpUntil)
            {
                client.Write(frame.Bytes.AsSpan(0, HeaderBytes + 100));
                return;
            }
            Sending?.Invoke(frame.Index);
            client.Write(frame.Bytes);
        }
    }

    private void ServeNetwork(NetworkStream client)
    {
        using var lines = new StreamReader(client);
        while (lines.ReadLine() is { } line)
        {
            if (line.Split(' ', ',') is ["PHAS", var channel, var antenna, var degrees])
            {
                weights[int.Parse(channel), int.Parse(antenna)] = Complex.FromPolarCoordinates(1, Angle.Radians(double.Parse(degrees)));
            }
            else if (Seconds < RefuseUntil)
            {
                client.Write("ERROR\n"u8);
            }
            else
            {
                Committed?.Invoke();
                lock (gate)
                {
                    CatchUp();
                    receiver.Network.Apply(weights, default);
                }
                client.Write("1\n"u8);
            }
        }
    }

    private void CatchUp()
    {
        lock (gate)
        {
            for (; (produced + 1) * FrameSamples <= Seconds * rate; produced++)
            {
                receiver.Read(block, default);
                if (frames.Count >= Backlog)
                    frames.TryTake(out _);
                frames.Add((produced, Frame()));
            }
        }
    }

    private byte[] Frame()
    {
        byte[] bytes = [.. new byte[HeaderBytes], .. MemoryMarshal.AsBytes(block.Values)];
        var end = start + ClockStep + TimeSpan.FromSeconds((produced + 1) * FrameSamples / rate);
        (int Offset, long Value)[] narrow = [(0, 0x2BF7B95A), (28, block.Channels), (64, block.Count), (80, produced), (84, produced), (96, 3), (100, 32), (236, 1), (240, 1), (244, 6), (1020, 7)];
        (int Offset, long Value)[] wide = [(40, (long)Settings.SimulatedFrequencyHz), (48, (long)rate), (56, (long)rate), (72, end.ToUnixTimeMilliseconds())];
        foreach (var (offset, value) in narrow)
            WriteUInt32LittleEndian(bytes.AsSpan(offset), (uint)value);
        foreach (var (offset, value) in wide)
            WriteInt64LittleEndian(bytes.AsSpan(offset), value);
        return bytes;
    }
}
