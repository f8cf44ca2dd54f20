using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AdaptiveDoa.Acquisition;
using AdaptiveDoa.Acquisition.Accumulation;
using AdaptiveDoa.Acquisition.Kernels;
using BenchmarkDotNet.Attributes;

namespace AdaptiveDoa.Benchmarks.Samples;

/// <summary>The covariance on one thread, beside OpenBLAS and beside a loop that only reads the samples.</summary>
[MemoryDiagnoser]
public class CovarianceBenchmarks
{
    private const int CacheBytes = 256 << 10, MemoryBytes = 256 << 20;

    private static readonly SampleBlock Block = RandomSamples.Block(1, MemoryBytes / 8);

    private CovarianceAccumulator sums = null!;
    private int[] all = [];
    private float[] result = [];

    [Params(2, 5, 8, 16, 64)]
    public int Channels { get; set; }

    [Params(false, true)]
    public bool FromMemory { get; set; }

    [Params(false, true)]
    public bool Planar { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        Block.Prepare(Channels, (FromMemory ? MemoryBytes : CacheBytes) / (8 * Channels), Planar ? SampleLayout.Planar : SampleLayout.Interleaved);
        (sums, all, result) = (CovarianceAccumulator.ForStream(Channels, SampleKernels.Best), [.. Enumerable.Range(0, Channels)], new float[2 * Channels * Channels]);
    }

    [Benchmark(Baseline = true)]
    public void Cherk() => OpenBlas.Cherk(Block, result);

    [Benchmark]
    public object Ours()
    {
        sums.Clear();
        sums.Add(Block, 0, Block.Count);
        return sums.Covariance(all, removeMean: true);
    }

    [Benchmark]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int OnlyRead()
    {
        var vectors = MemoryMarshal.Cast<float, Vector<int>>(Block.Values);
        Vector<int> even = new(Channels), odd = default;
        for (var i = 0; i < vectors.Length - 1; i += 2)
            (even, odd) = (even | vectors[i], odd | vectors[i + 1]);
        return Vector.Sum(even | odd);
    }
}
