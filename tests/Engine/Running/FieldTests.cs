using System.Text.RegularExpressions;
using AdaptiveDoa.Acquisition;
using AdaptiveDoa.Arrays;
using AdaptiveDoa.Engine.Pipeline;
using AdaptiveDoa.Experiments.Accuracy;

namespace AdaptiveDoa.Engine.Tests;

/// <summary>What goes wrong beside real receivers, put between the simulator and the product.</summary>
public class FieldTests
{
    private static readonly Trial Kraken = new("", $"{Scenes.Kraken} {Scenes.Sources("'azimuthDeg':100,'snrDb':10")}") { Seconds = 2 };

    private readonly List<string> said = [];

    private delegate Complex Damage(int channel, long sample, Func<int, Complex> channels);

    [Fact]
    public void Antennas_numbered_clockwise_give_the_right_bearing()
    {
        // The wave comes from antenna 1 of five, which on a clockwise circle stands at 288°. It is written out here, not simulated.
        var record = Kraken.With($"array.mirrored=true array.headingDeg=30 simulation.sources=[]").Records(context: Context((channel, sample, channels) =>
            channels(channel) + Complex.FromPolarCoordinates(0.05, 0.7 * sample + Math.Tau * 0.35 * Math.Cos(Math.Tau * (channel - 1) / 5)))).Last();
        var track = Assert.Single(record.Result.Tracks);
        Assert.Equal(288, track.Direction.AzimuthDeg, 0.1);
        Assert.Equal(102, record.BearingDeg(track.Direction), 0.1);
    }

    [Theory]
    [InlineData(0, 2, 1, 3, 4)]
    [InlineData(3, 0, 4, 2, 1)]
    [InlineData(4, 1, 2, 3, 0)]
    public void Swapped_channels_are_warned_of_and_a_map_mends_them(params int[] map)
    {
        Damage swap = (channel, _, channels) => channels(Array.IndexOf(map, channel));
        var mended = Kraken.With($"source.channelMap=[{string.Join(',', map)}]").Records(context: Context(swap));
        Assert.Equal(Kraken.Records().Last().Result.Tracks[0].Direction.Azimuth, mended.Last().Result.Tracks[0].Direction.Azimuth, 1e-6);
        Assert.Empty(said);

        Assert.NotEmpty(Kraken.Records(context: Context(swap)).ToArray());
        Assert.Contains("source.channelMap", Assert.Single(said));
    }

    [Theory]
    [InlineData(Scenes.Kraken)]
    [InlineData(Scenes.Paper)]
    public void DC_offsets_make_no_track(string array)
    {
        var noise = new Trial("", $"{array} simulation.sources=[]") { Seconds = 3 };
        Damage offsets = (channel, _, channels) => channels(channel) + Complex.FromPolarCoordinates(0.03, channel * channel);
        Assert.All(noise.Records(context: Context(offsets)), record => Assert.Empty(record.Result.Tracks));
    }

    [Fact]
    public void A_carrier_at_the_centre_is_found_with_DC_removal_off() =>
        Assert.Equal(100, Assert.Single(Kraken.With("source.removeDc=false simulation.sources[0].toneOffsetHz=0").Records().Last().Result.Tracks).Direction.AzimuthDeg, 0.2);

    [Theory]
    [InlineData(Scenes.Kraken, 0.1, "Receiver 2 is 20 dB weak")]
    [InlineData(Scenes.Kraken, 0, "Receiver 2 is silent")]
    [InlineData(Scenes.Paper, 0.1, "Receiver 2 is (19|20) dB weak")]
    [InlineData(Scenes.Paper, 0, "Receiver 2 is silent")]
    public void A_weak_or_dead_receiver_is_named_allowed_for_and_taken_back(string array, double gain, string warning)
    {
        var context = Context((channel, sample, channels) => channel == 2 && sample is > 50_000 and < 200_000 ? gain * channels(channel) : channels(channel));
        var records = (Kraken.With($"network.driver=null {array}") with { Seconds = 6 }).Records(context: context).ToArray();
        Assert.All(new[] { 3.9, 5.9 }, seconds => Assert.Equal(100, Assert.Single(records.First(record => record.Dwell.Seconds > seconds).Result.Tracks).Direction.AzimuthDeg, 0.5));
        Assert.Contains(said, message => Regex.IsMatch(message, $"^{warning}"));
        Assert.Contains("Receiver 2 has recovered.", said);
    }

    [Fact]
    public void I_and_Q_exchanged_on_some_channels_give_a_warning_and_no_bearing()
    {
        var context = Context((channel, _, channels) => channel is 1 or 3 ? new(channels(channel).Imaginary, channels(channel).Real) : channels(channel));
        Assert.Empty(Kraken.Records(context: context).SelectMany(record => record.Result.Tracks));
        Assert.Contains("I and Q are exchanged on channels 1, 3", Assert.Single(said));
    }

    [Fact]
    public void A_receivers_mirror_image_is_no_source()
    {
        var context = Context((channel, _, channels) => channels(channel) + Complex.FromPolarCoordinates(0.03, channel) * Complex.Conjugate(channels(channel)));
        Assert.All(Kraken.With("simulation.sources[0].snrDb=30").Records(context: context).Skip(10), record => Assert.Single(record.Result.Tracks));
    }

    [Fact]
    public void Noise_that_fills_a_quarter_of_the_stream_gives_no_tracks()
    {
        var earlier = new Complex[5];
        var context = Context((channel, _, channels) => earlier[channel] = 0.8 * earlier[channel] + 0.2 * channels(channel));
        Assert.All(Kraken.With("simulation.sources=[]").Records(context: context).Skip(20), record => Assert.Empty(record.Result.Tracks));
    }

    [Fact]
    public void Damaged_dwells_are_counted_and_the_rest_are_right()
    {
        var context = Context((channel, sample, channels) => (sample / 5000) switch
        {
            8 when sample % 700 == 0 => double.NaN,
            12 when channel == 2 => 0,
            16 when sample % 900 == 0 => double.PositiveInfinity,
            >= 20 and < 26 => 1e9 * channels(channel),
            >= 26 => 1e-7 * channels(channel),
            _ => channels(channel),
        });
        var trial = Scenes.PaperPair with { Seconds = 4 };
        var records = trial.Records(context: context).Where(record => record.Dwell.Seconds > 0.1).ToArray();
        var emitters = trial.Settings(1).Simulation.ToScenario().Emitters;
        Assert.InRange(context.Acquisition.DwellsDamaged, 18, 32);
        Assert.All(records, record => Assert.Equal([1, 2], record.Result.Tracks.Select(track => track.Id).Order()));
        Assert.All(records, record => Assert.All(record.Result.Tracks, track => Assert.InRange(emitters.Min(emitter => emitter.At(record.Dwell.Seconds).AngleTo(track.Direction)), 0, Angle.Radians(1.5))));
        Assert.InRange(records.TakeLast(100).Count(record => record.Result.Estimates.Count == 2), 90, 100);
    }

    [Fact]
    public void The_loop_follows_a_doubled_frequency_and_warns_that_the_array_is_now_ambiguous()
    {
        var trial = new Trial("", $"array.type=ula array.elements=8 network.channels=4 frequencyHz=900e6 {Scenes.Sources("'azimuthDeg':-2")}");
        using var engine = new Loop(trial.Settings(1), new(TimeProvider.System, said.Add), null, default);
        var before = Enumerable.Range(0, 100).Select(_ => engine.Next()!).Last(record => record.Result.Estimates.Count > 0);
        Assert.Empty(said);

        engine.Reconfigure(trial.With("frequencyHz=1800e6").Settings(1));
        var after = Enumerable.Range(0, 150).Select(_ => engine.Next()!).Last(record => record.Result.Estimates.Count > 0);
        Assert.Equal(1800e6, after.FrequencyHz);
        Assert.Equal(2 * before.Model.Manifold.RadiusWavelengths, after.Model.Manifold.RadiusWavelengths, 1e-9);
        Assert.Contains(said, message => message.Contains("ambiguous", StringComparison.OrdinalIgnoreCase));
        Assert.Equal(Math.Sin(Angle.Radians(-2)), Math.IEEERemainder(Math.Sin(Assert.Single(after.Result.Tracks).Direction.Azimuth), 1), 0.002);
    }

    [Fact]
    public void On_a_turning_vehicle_a_fixed_source_keeps_its_bearing_through_rescans_and_silence()
    {
        var trial = new Trial("", $"{Scenes.Large} adaptation.rescanSnapshots=20000 {Scenes.Sources("'azimuthDeg':-70,'snrDb':5,'rateDegPerSecond':30,'offSeconds':3")}");
        var clock = new Microsoft.Extensions.Time.Testing.FakeTimeProvider();
        using var engine = new Loop(trial.Settings(1), new(clock, said.Add), 4, default);
        engine.Heading.Vehicle = time => (30 * (time - clock.GetUtcNow()).TotalSeconds, 30);
        var records = Enumerable.Range(0, 1000).Select(_ => engine.Next()).TakeWhile(record => record is not null).Where(record => record!.Dwell.Seconds > 1.5).ToArray();
        Assert.InRange(records[^1]!.Dwell.Seconds, 3.9, 4);
        Assert.All(records, record => Assert.Equal(70, record!.BearingDeg(Assert.Single(record.Result.Tracks).Direction), 0.5));
    }

    [Theory]
    [InlineData(8.3e9, 1)]
    [InlineData(12.7e9, -1)]
    public void Behind_a_mixer_the_bearing_and_the_band_are_those_at_the_antennas(double oscillatorHz, int sign)
    {
        // A tone 10 kHz above the centre from 30°, on a line of four at half a wavelength.
        using var folder = new TempFolder();
        var random = new Random(1);
        float[] samples = [.. Enumerable.Range(0, 4 * 50_000).Select(i => Complex.FromPolarCoordinates(1, sign * Math.Tau * (0.2 * (i / 4) + 0.25 * (i % 4))))
            .SelectMany(value => new[] { (float)value.Real + random.NextSingle() - 0.5f, (float)value.Imaginary + random.NextSingle() - 0.5f })];
        File.WriteAllBytes(folder.PathOf("mixed.cf32"), System.Runtime.InteropServices.MemoryMarshal.AsBytes(samples.AsSpan()));
        var record = new Trial("", $"frequencyHz=10.5e9 array.type=ula array.elements=4 bands=[{{'offsetHz':10000,'bandwidthHz':5000}}] source.type=raw source.channels=4 source.sampleRateHz=50000 "
            + $"source.oscillatorHz={oscillatorHz} {Trial.Assign("source.path", folder.PathOf("mixed.cf32"))}").Records().Last();
        Assert.Equal(30, Assert.Single(record.Result.Tracks).Direction.AzimuthDeg, 0.1);
        Assert.Equal(10.5e9 + 10e3, record.FrequencyHz);
    }

    private RunContext Context(Damage damage) => new(TimeProvider.System, said.Add) { WrapSource = source => new Damaged(source, damage) };

    private sealed class Damaged(ISampleSource inner, Damage damage) : SourceWrapper(inner)
    {
        public override bool Read(SampleBlock block, CancellationToken cancellation)
        {
            base.Read(block, cancellation);
            var sound = block.Values.ToArray();
            for (var i = 0; i < block.Count * block.Channels; i++)
            {
                var (channel, sample) = Math.DivRem(i, block.Count);
                block.Set(channel, sample, damage(channel, block.FirstSample + sample, from => new(sound[block.IndexOf(from, sample)], sound[block.IndexOf(from, sample) + 1])));
            }
            return true;
        }
    }
}
