using Microsoft.Extensions.Time.Testing;

namespace AdaptiveDoa.Acquisition.Tests;

/// <summary>Test signals, as [channel][sample], and the plain arithmetic that the sample path must agree with.</summary>
internal static class Signals
{
    public const double Rate = 1000;

    public static NetworkSetting Plain(int channels) => new(CombiningMatrix.Identity(channels), DwellMode.Fixed);

    public static AcquisitionOptions Fixed(int channels, int snapshots) => new(snapshots) { FixedSetting = Plain(channels), RemoveDc = false };

    public static NetworkSetting RandomSetting(int channels, int antennas, int seed, DwellMode mode = DwellMode.Focus)
    {
        var random = new Random(seed);
        var weights = ComplexMatrix.Create(channels, antennas, (_, _) => Complex.FromPolarCoordinates(1, 7 * random.NextDouble()));
        return new NetworkSetting(new CombiningMatrix(weights, weights.Times(0.5)), mode);
    }

    public static Complex[][] Make(int channels, int count, Func<int, int, Complex> sample) =>
        [.. Enumerable.Range(0, channels).Select(channel => Enumerable.Range(0, count).Select(n => sample(channel, n)).ToArray())];

    /// <summary>White, with I and Q even over ±0.5, and exact in 32 bits.</summary>
    public static Complex[][] Noise(int channels, int count, int seed = 1)
    {
        var random = new Random(seed);
        return Make(channels, count, (_, _) => new Complex(random.NextSingle() - 0.5f, random.NextSingle() - 0.5f));
    }

    /// <summary>A tone of power 1, in cycles per sample, that each channel sees one radian later.</summary>
    public static Complex[][] Tone(int channels, int count, double frequency) => Make(channels, count, (channel, n) => Complex.FromPolarCoordinates(1, Math.Tau * frequency * n + channel));

    public static ComplexMatrix Covariance(Complex[][] x, int first, int count) => ComplexMatrix.Create(x.Length, x.Length, (i, j) =>
    {
        var sum = Complex.Zero;
        for (var n = first; n < first + count; n++)
            sum += x[i][n] * Complex.Conjugate(x[j][n]);
        return sum / count;
    });

    public static void AssertNear(ComplexMatrix expected, ComplexMatrix actual, double relative = 2e-6) =>
        Assert.InRange(Math.Sqrt(actual.Plus(expected, -1).SquaredNorm / expected.SquaredNorm), 0, relative);

    public static void AssertSame(IReadOnlyList<Dwell> expected, IReadOnlyList<Dwell> actual)
    {
        Assert.NotEmpty(expected);
        Assert.Equal(expected.Select(Facts), actual.Select(Facts));
        Assert.Equal(expected.SelectMany(dwell => dwell.Covariance.Span.ToArray()), actual.SelectMany(dwell => dwell.Covariance.Span.ToArray()));

        static object Facts(Dwell dwell) => (dwell.Band, dwell.Seconds, dwell.Snapshots, dwell.FrequencyHz, dwell.Clipped, dwell.Setting.Mode);
    }

    public static void Fill(SampleBlock block, Complex[][] x, int first, int count, SampleLayout layout)
    {
        block.Prepare(x.Length, count, layout);
        for (var channel = 0; channel < x.Length; channel++)
        {
            for (var n = 0; n < count; n++)
                block.Set(channel, n, x[channel][first + n]);
        }
    }

    public static Complex At(SampleBlock block, int channel, int sample) => new(block.Values[block.IndexOf(channel, sample)], block.Values[block.IndexOf(channel, sample) + 1]);

    public static DwellReader Reader(ISampleSource source, AcquisitionOptions options, AcquisitionHealth? health = null, NetworkTimeline? timeline = null, TimeProvider? time = null) =>
        new(source, source.Open(default), timeline ?? new NetworkTimeline(0), options, health ?? new(), time ?? new FakeTimeProvider());

    public static List<Dwell> Rest(this DwellReader reader)
    {
        var dwells = new List<Dwell>();
        while (reader.Read(TestContext.Current.CancellationToken) is { } dwell)
            dwells.Add(dwell);
        return dwells;
    }

    public static List<Dwell> Dwells(ISampleSource source, AcquisitionOptions options, AcquisitionHealth? health = null)
    {
        using (source)
        {
            using var reader = Reader(source, options, health);
            return reader.Rest();
        }
    }

    /// <summary>Every sample that a source gives.</summary>
    public static Complex[][] Samples(ISampleSource source)
    {
        using (source)
        {
            var channels = Enumerable.Range(0, source.Open(default).Channels).Select(_ => new List<Complex>()).ToArray();
            for (var block = new SampleBlock(); source.Read(block, default);)
            {
                for (var channel = 0; channel < channels.Length; channel++)
                    channels[channel].AddRange(Enumerable.Range(0, block.Count).Select(n => At(block, channel, n)));
            }
            return Array.ConvertAll(channels, list => list.ToArray());
        }
    }
}
