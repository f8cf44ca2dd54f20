using System.Text.Json;
using AdaptiveDoa.Acquisition.Recording;
using AdaptiveDoa.Formats.Sigmf;
using Json.Schema;
using static AdaptiveDoa.Acquisition.Tests.SigmfFiles;

namespace AdaptiveDoa.Acquisition.Tests;

public sealed class RecorderTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly SteppedClock clock = new();
    private readonly AcquisitionHealth health = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void A_replay_gives_the_very_same_dwells_under_their_recorded_settings(bool emulated, bool bands)
    {
        var (path, options, live) = RecordLoop(emulated, bands);
        using var source = Play(path);
        Assert.Equal((true, emulated), (source.Open(default).CarriesSettings, source.Open(default).WasEmulated));
        var replayed = Dwells(source, options with { Emulated = false });
        AssertSame(live, replayed);
        Assert.Contains(live, dwell => dwell.Clipped);
        Assert.Equal(live.Select(Facts), replayed.Select(Facts));

        static string Facts(Dwell dwell) =>
            $"{dwell.Time:O} {dwell.Setting.ScanStep} {dwell.Setting.ScanSteps} {string.Join(' ', dwell.Setting.Regions)} {string.Join(' ', [.. dwell.Setting.Matrix.Weights.Span, .. dwell.Setting.Matrix.Phi.Span])}";
    }

    [Fact]
    public void The_metadata_is_valid_SigMF()
    {
        var schema = JsonSchema.FromFile(Surroundings.MeasuredData("sigmf/sigmf-schema.json"));
        using var meta = JsonDocument.Parse(File.ReadAllBytes(RecordLoop(false, false).Path));
        Assert.True(schema.Evaluate(meta.RootElement).IsValid);
    }

    [Fact]
    public void A_recording_begun_while_running_starts_with_a_dwell_and_overwrites_nothing()
    {
        var taken = folder.Write("r.sigmf-meta", "mine");
        var options = Fixed(2, 30) with { Bands = [new(0, 100)] };
        using var reader = Reader(new MemorySource(Noise(2, 4000)), options);
        reader.Read(default);
        var path = reader.StartRecording(taken);
        Assert.Equal((folder.PathOf("r-2.sigmf-meta"), "mine"), (reader.RecordingPath, File.ReadAllText(taken)));
        var live = reader.Rest();
        reader.StopRecording();
        var replayed = Dwells(Play(path), options);
        AssertSame(live, [.. replayed.Zip(live, (dwell, original) => dwell with { Seconds = original.Seconds })]);
        Assert.False(SigmfReader.Read(path).IsCombined);
        Assert.Contains("folder does not exist", Assert.Throws<InputException>(() => reader.StartRecording(folder.PathOf("no/r"))).Message);
    }

    [Fact]
    public void What_is_on_disk_at_any_moment_opens_and_gives_no_sample_a_wrong_setting()
    {
        using var writer = new SigmfWriter(folder.PathOf("r"), new SigmfMetadata(1, Rate, false, null), clock);
        for (var i = 0; i < 12; i++, clock.Now += 0.3)
        {
            writer.Append(new SampleRun(10 * i, SteppedClock.Start, null, RandomSetting(1, 2, i) with { ScanStep = i, ScanSteps = 12 }, false), Enumerable.Repeat(i + 1f, 20).Select((v, n) => n % 4 < 2 ? v : -v).ToArray());
            // The files as a kill would leave them, in the middle of the next write.
            File.Copy(writer.MetaPath, folder.PathOf("cut.sigmf-meta"), overwrite: true);
            File.WriteAllBytes(folder.PathOf("cut.sigmf-data"), [.. File.ReadAllBytes(folder.PathOf("r.sigmf-data")), .. new byte[8 * i + 3]]);
            var dwells = Dwells(Play(folder.PathOf("cut")), new AcquisitionOptions(10) { RemoveDc = false });
            Assert.InRange(dwells.Count, Math.Max(1, i - 3), i + 1);
            Assert.All(dwells, dwell => Assert.Equal(2 * Math.Pow(dwell.Setting.ScanStep + 1, 2), dwell.Covariance[0, 0].Real, 1e-3));
        }
    }

    [Fact]
    public void Large_metadata_begins_a_further_recording_and_an_empty_one_leaves_no_files()
    {
        new SigmfWriter(folder.PathOf("empty"), new SigmfMetadata(1, Rate, false, null), clock).Dispose();
        Assert.Empty(Directory.GetFiles(folder.Root));
        using (var writer = new SigmfWriter(folder.PathOf("r"), new SigmfMetadata(1, Rate, false, null), clock) { MaxMetadataBytes = 2000 })
        {
            for (var i = 0; i < 12; i++)
                writer.Append(new SampleRun(i, SteppedClock.Start, null, RandomSetting(1, 2, i), false), [1, 2]);
        }
        var parts = Directory.GetFiles(folder.Root, "*.sigmf-meta");
        Assert.InRange(parts.Length, 2, 4);
        Assert.Equal(12, parts.Sum(part => SigmfReader.Read(part).Settings!.Count));
    }

    [Fact]
    public void A_full_disk_ends_only_the_recording_and_the_loss_is_counted()
    {
        var said = new List<string>();
        health.Report = said.Add;
        using (var recorder = RecorderOn(count => _ = count > 2 ? throw new IOException("No space left on device") : 0))
            Feed(recorder, 10);
        Assert.Equal((2000, null), (health.SamplesUnrecorded, health.Fault));
        Assert.Contains("No space left", Assert.Single(said));
    }

    [Fact]
    public void A_stalled_disk_never_holds_up_a_live_stream()
    {
        using var moving = new ManualResetEventSlim();
        using var recorder = RecorderOn(_ => moving.Wait());
        Feed(recorder, 400);
        moving.Set();
        Assert.InRange(health.SamplesUnrecorded / 250, 143, 144);
    }

    private static void Feed(Recorder recorder, int blocks)
    {
        var block = new SampleBlock();
        Fill(block, Noise(1, 250), 0, 250, SampleLayout.Planar);
        for (var i = 0; i < blocks; i++, block.FirstSample += 250)
            recorder.Add(block, 0, 250, null);
    }

    private Recorder RecorderOn(Action<int> beforeWrite) =>
        new(new SigmfWriter(folder.PathOf("r"), new SigmfMetadata(1, Rate, false, null), clock, _ => new Disk(beforeWrite)), new StreamInfo(1, Rate, null), live: true, health);

    /// <summary>A loop that changes its setting every few dwells, on a stream with a gap, a retune and clipping.</summary>
    private (string Path, AcquisitionOptions Options, List<Dwell> Dwells) RecordLoop(bool emulated, bool bands)
    {
        var source = new MemorySource(Noise(3, 12_000))
        {
            Layout = SampleLayout.Planar,
            Cuts = [97, 211],
            Edit = block =>
            {
                (block.FrequencyHz, block.Clipped) = (block.FirstSample < 9000 ? 1e8 : 2e8, block.FirstSample is > 2000 and < 3500);
                if (block.FirstSample > 5000)
                    (block.FirstSample, block.CaptureSeconds, block.Time) = (block.FirstSample + 20, block.CaptureSeconds + 0.02, block.Time.AddMilliseconds(20));
            },
        };
        var options = new AcquisitionOptions(bands ? 16 : 130) { Emulated = emulated, Bands = bands ? [new(100, 80), new(-200, 125)] : [] };
        var timeline = new NetworkTimeline(emulated ? 0 : 0.03);
        using var reader = Reader(source, options, timeline: timeline);
        var path = reader.StartRecording(folder.PathOf("loop"));
        var dwells = new List<Dwell>();
        for (var i = 0; ; i++)
        {
            if (i % 3 == 0)
            {
                var setting = RandomSetting(emulated ? 2 : 3, emulated ? 3 : 5, i % 4, i % 2 == 0 ? DwellMode.Scan : DwellMode.Focus);
                timeline.Confirm(setting with { ScanStep = i % 4, ScanSteps = 4, Regions = [new(new Direction(0.1 * (i % 8), 0.3), 0.07)] }, reader.NowSeconds);
            }
            if (reader.Read(default) is not { } dwell)
                return (path, options, dwells);
            dwells.Add(dwell);
        }
    }

    private sealed class Disk(Action<int> beforeWrite) : MemoryStream
    {
        private int writes;

        public override void Write(ReadOnlySpan<byte> buffer) => beforeWrite(++writes);
    }
}
