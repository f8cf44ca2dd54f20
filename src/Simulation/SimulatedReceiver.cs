using AdaptiveDoa.Acquisition;
using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Simulation;

/// <summary>
/// y = Φ(A s + v) + w, behind the interface of a real receiver. Its clock is the count of samples read, plus the
/// latency: a change made now reaches only the samples that are not already waiting in its buffers.
/// </summary>
internal sealed class SimulatedReceiver : ISampleSource, ITunable
{
    private const int BlockSamples = 256;

    // Real receivers deliver an arbitrary level, and nothing may depend on it.
    private const double Level = 0.01;

    // In radians: how far the phases of neighbouring channels are apart just after a retune.
    private const double UnsettledPhase = 2;

    private readonly Func<double, ArrayModel> modelAt;
    private readonly Transmitter?[] transmitters;
    private readonly Dictionary<double, BuiltArray> arraysByChannel = [];
    private readonly Scenario scenario;
    private readonly DateTimeOffset start;
    private readonly GaussianNoise gaussian;

    private readonly ComplexMatrix waves,
        noise,
        mixed;
    private readonly Complex[] steering,
        response;
    private (ComplexMatrix Phi, ComplexMatrix Root)? colouring;
    private ArrayModel model;
    private BuiltArray array;
    private double frequencyHz;
    private double tunedSeconds = double.NegativeInfinity;
    private long next;

    /// <param name="modelAt">The true array at a frequency.</param>
    /// <param name="frequencyHz">Where the receiver starts.</param>
    /// <param name="scenario">The sources and the hardware's faults.</param>
    /// <param name="start">The UTC time of the first sample.</param>
    public SimulatedReceiver(
        Func<double, ArrayModel> modelAt,
        double frequencyHz,
        Scenario scenario,
        DateTimeOffset start
    )
    {
        this.modelAt = modelAt;
        this.frequencyHz = frequencyHz;
        this.scenario = scenario;
        this.start = start;
        model = modelAt(frequencyHz);
        Network = new(model.Hardware, scenario, () => NowSeconds);
        gaussian = new(scenario.Seed);
        array = new(model, scenario);
        transmitters =
        [
            .. scenario.Emitters.Select(
                (emitter, k) =>
                    emitter.Transmission is { } sent
                        ? new Transmitter(emitter, sent, scenario.SampleRateHz, unchecked(1000 * scenario.Seed + k))
                        : null
            ),
        ];
        var channels = model.Hardware.Channels;
        waves = new(scenario.Emitters.Count, BlockSamples);
        noise = new(channels, BlockSamples);
        mixed = new(channels, BlockSamples);
        steering = new Complex[model.Hardware.Antennas];
        response = new Complex[channels];
    }

    public SimulatedNetwork Network { get; }

    public bool IsLive => false;

    public double NowSeconds => Volatile.Read(ref next) / scenario.SampleRateHz + scenario.LatencySeconds;

    public StreamInfo Open(CancellationToken cancellation) =>
        new(model.Hardware.Channels, scenario.SampleRateHz, frequencyHz);

    public void Tune(double frequencyHz)
    {
        model = modelAt(frequencyHz);
        array = new(model, scenario);
        this.frequencyHz = frequencyHz;
        tunedSeconds = Volatile.Read(ref next) / scenario.SampleRateHz;
    }

    public bool Read(SampleBlock block, CancellationToken cancellation)
    {
        var rate = scenario.SampleRateHz;
        var seconds = next / rate;
        var (phi, until) = Network.At(seconds + 1e-3 / rate);

        // A source without a wave of its own is on or off for a whole block.
        for (var k = 0; k < waves.Rows; k++)
            until = transmitters[k] is null
                ? Math.Min(until, scenario.Emitters[k].NextEdge(seconds + 1e-3 / rate))
                : until;
        var count = (int)Math.Clamp(Math.Ceiling((until - seconds) * rate - 1e-3), 1, BlockSamples);
        mixed.Span.Clear();
        AddNoise(phi);
        AddEmitters(phi, seconds + count / 2.0 / rate, count);
        Unsettle(seconds);
        block.Prepare(phi.Rows, count, SampleLayout.Planar);
        for (var m = 0; m < phi.Rows; m++)
            System.Numerics.Tensors.TensorPrimitives.ConvertTruncating(
                System.Runtime.InteropServices.MemoryMarshal.Cast<Complex, double>(mixed.Row(m)[..count]),
                block.Channel(m)
            );
        block.FirstSample = next;
        block.CaptureSeconds = seconds;
        block.Time = start.AddTicks((long)(seconds * TimeSpan.TicksPerSecond));
        block.FrequencyHz = frequencyHz;
        Volatile.Write(ref next, next + count);
        return true;
    }

    public void Dispose() => Network.Dispose();

    // Φv + w is drawn as M samples with its covariance, so the cost does not grow with the antennas.
    private void AddNoise(ComplexMatrix phi)
    {
        if (colouring?.Phi != phi)
        {
            var covariance = array.Noise.ChannelCovariance(phi);
            var root = covariance.Plus(ComplexMatrix.Identity(phi.Rows), 1e-12 * covariance.Trace());
            colouring = (phi, Cholesky.TryFactor(root.Span, root.Rows) ? root : new(root.Rows, root.Rows));
        }
        gaussian.Fill(noise.Span);
        for (var m = 0; m < phi.Rows; m++)
        {
            for (var k = 0; k <= m; k++)
            {
                if (colouring.Value.Root[m, k] is var share && share != 0)
                    ComplexSpan.AddScaled(mixed.Row(m), Level * share, noise.Row(k));
            }
        }
    }

    private void Unsettle(double seconds)
    {
        var left = 1 - (seconds - tunedSeconds) / scenario.TuneSeconds;
        for (var m = 0; left > 0 && m < mixed.Rows; m++)
        {
            foreach (ref var sample in mixed.Row(m))
                sample *= Complex.FromPolarCoordinates(1, m * UnsettledPhase * left);
        }
    }

    private BuiltArray ArrayAt(double channelHz)
    {
        if (!arraysByChannel.TryGetValue(channelHz, out var built))
            arraysByChannel[channelHz] = built = new(modelAt(channelHz), scenario);
        return built;
    }

    private void AddEmitters(ComplexMatrix phi, double seconds, int count)
    {
        for (var k = 0; k < waves.Rows; k++)
        {
            if (transmitters[k] is { } transmitter)
                transmitter.Fill(waves.Row(k)[..count], next, frequencyHz);
            else
                gaussian.Fill(waves.Row(k));
            for (var i = 0; scenario.Emitters[k].ToneOffsetHz is { } offset && i < BlockSamples; i++)
                waves[k, i] = Complex.FromPolarCoordinates(
                    1,
                    Math.Tau * (offset / scenario.SampleRateHz * (next + i) % 1)
                );
        }
        for (var k = 0; k < waves.Rows; k++)
        {
            var emitter = scenario.Emitters[k];
            var transmitter = transmitters[emitter.EchoOf ?? k];

            // A transmitter's own wave holds the edges of its bursts.
            var isKeyed = transmitter is not null && emitter.EchoOf is null;
            if (transmitter is { HeardOnHz: null } || (!isKeyed && emitter.SendingFor(seconds) is null))
                continue;
            var antennas = transmitter?.HeardOnHz is { } channelHz ? ArrayAt(channelHz) : array;
            antennas.Steer(new(emitter.At(seconds), 1) { Polarization = emitter.Polarization }, seconds, steering);
            phi.Apply(steering, response);
            var amplitude = Level * Math.Sqrt(emitter.Snr * model.Noise.ReferencePower);
            for (var m = 0; m < phi.Rows; m++)
                ComplexSpan.AddScaled(mixed.Row(m), amplitude * response[m], waves.Row(emitter.EchoOf ?? k));
        }
    }
}
