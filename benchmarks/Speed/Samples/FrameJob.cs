using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.Json;
using AdaptiveDoa.Acquisition;

namespace AdaptiveDoa.Benchmarks.Samples;

/// <summary>A recording of long frames with one source in it, far larger than the caches, and the whole program run on it.</summary>
internal sealed class FrameJob : IDisposable
{
    public const int Samples = 1 << 20, Frames = 8;
    public const double RateHz = 2.4e6, OffsetHz = 100e3, BandwidthHz = 12.5e3, AzimuthDeg = 123, RadiusWavelengths = 0.4;

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("adoa-frames-");

    public FrameJob(int channels)
    {
        Channels = channels;
        var frame = RandomSamples.Block(channels, Samples).Values;
        for (var i = 0; i < channels * Samples; i++)
        {
            var cycles = (OffsetHz + 1000) / RateHz * (i / channels) + RadiusWavelengths * double.CosPi(AzimuthDeg / 180 - 2.0 * (i % channels) / channels);
            var (sin, cos) = double.SinCosPi(2 * cycles);
            (frame[2 * i], frame[2 * i + 1]) = (frame[2 * i] + 0.3f * (float)cos, frame[2 * i + 1] + 0.3f * (float)sin);
        }
        using var file = File.Create(DataPath);
        for (var i = 0; i < Frames; i++)
            file.Write(MemoryMarshal.AsBytes(frame));
        // Writing the file out must not compete with the measurement.
        file.Flush(flushToDisk: true);
    }

    public int Channels { get; }

    public string DataPath => Path.Combine(folder.FullName, "frames.cf32");

    /// <summary>The first holds the source. The others are spread over the stream, which is the filter bank's worst case.</summary>
    public static Band[] Bands(int count) => [.. Enumerable.Range(0, count).Select(i => new Band(Math.IEEERemainder(OffsetHz + i * 137e3, RateHz), BandwidthHz))];

    public static int DwellSnapshots(int bands) => bands == 0 ? Samples : Samples / (int)(RateHz / BandwidthHz);

    /// <summary>Runs adoa over the recording, and checks that it found the source in nearly every frame.</summary>
    public void Run(int bands, int repeat)
    {
        var config = Path.Combine(folder.FullName, "config.json");
        File.WriteAllText(config, JsonSerializer.Serialize(new
        {
            frequencyHz = 915e6,
            array = new { elements = Channels, radiusWavelengths = RadiusWavelengths },
            source = new { type = "raw", path = DataPath, channels = Channels, sampleRateHz = RateHz, repeat },
            bands = Bands(bands),
            estimation = new { dwellSnapshots = DwellSnapshots(bands), maxSources = 1 },
        }, JsonSerializerOptions.Web));
        using var adoa = Process.Start(new ProcessStartInfo(Path.Combine(AppContext.BaseDirectory, "adoa"), ["run", config, "--no-web", "--output", "-"]) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        var messages = adoa.StandardError.ReadToEndAsync();
        var right = adoa.StandardOutput.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries).Count(line => line.Contains("\"band\":0,", StringComparison.Ordinal) && IsRight(line));
        adoa.WaitForExit();
        if (right < Frames * repeat - 1)
            throw new InvalidOperationException($"{right} right answers in {Frames * repeat} frames. {messages.Result}");
    }

    public void Dispose() => folder.Delete(recursive: true);

    private static bool IsRight(string line) =>
        JsonElement.Parse(line).GetProperty("estimates").EnumerateArray().Any(estimate => Math.Abs(estimate.GetProperty("azimuthDeg").GetDouble() - AzimuthDeg) < 0.5);
}
