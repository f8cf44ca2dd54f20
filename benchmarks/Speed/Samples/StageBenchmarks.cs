using AdaptiveDoa.Acquisition;
using AdaptiveDoa.Acquisition.Kernels;
using AdaptiveDoa.Arrays;
using AdaptiveDoa.Formats.Sigmf;
using BenchmarkDotNet.Attributes;

namespace AdaptiveDoa.Benchmarks.Samples;

/// <summary>Each stage on a KrakenSDR frame's worth of samples in cache, on one thread, for each vector path that this processor has.</summary>
[MemoryDiagnoser]
public class StageBenchmarks
{
    private const int Channels = 5, BlockSamples = 4096, Blocks = FrameJob.Samples / BlockSamples;

    private static readonly NetworkSetting Plain = new(CombiningMatrix.Identity(Channels), DwellMode.Fixed);

    private readonly SampleBlock block = RandomSamples.Block(Channels, BlockSamples);
    private readonly byte[] raw = new byte[4 * Channels * BlockSamples];
    private readonly float[] converted = new float[2 * Channels * BlockSamples];
    private DwellBuilder[] builders = [];

    public static IEnumerable<int> Widths => new[] { 128, 256, 512 }.Where(bits => bits <= SampleKernels.Best.Bits);

    [ParamsSource(nameof(Widths))]
    public int Bits { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        builders = Array.ConvertAll([0, 1, 16], bands =>
            new DwellBuilder(new StreamInfo(Channels, FrameJob.RateHz, null), new AcquisitionOptions(FrameJob.DwellSnapshots(bands)) { Bands = FrameJob.Bands(bands) }, SampleKernels.OfWidth(Bits)));
    }

    [Benchmark]
    public void Covariance() => Feed(builders[0]);

    [Benchmark]
    public void OneBand() => Feed(builders[1]);

    [Benchmark]
    public void SixteenBands() => Feed(builders[2]);

    /// <summary>The conversion uses the runtime's own vector width, whatever <see cref="Bits"/> is.</summary>
    [Benchmark]
    public void Convert16BitIntegers()
    {
        for (var i = 0; i < Blocks; i++)
            SampleConverter.Convert(new SampleFormat(NumberKind.Signed, 2), raw, converted);
    }

    private void Feed(DwellBuilder builder)
    {
        builder.Flush();
        for (var i = 0; i < Blocks; i++)
        {
            block.FirstSample = i * BlockSamples;
            for (var taken = 0; taken < BlockSamples;)
                taken += builder.Add(block, taken, BlockSamples - taken, Plain);
        }
        builder.Finished.Clear();
    }
}
