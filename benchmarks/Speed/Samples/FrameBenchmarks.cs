using BenchmarkDotNet.Attributes;

namespace AdaptiveDoa.Benchmarks.Samples;

/// <summary>The whole program for each frame, read from a file and with its start-up shared among the frames, beside Python on samples in memory.</summary>
public class FrameBenchmarks : IDisposable
{
    private const int Repeat = 50;

    private FrameJob job = null!;
    private PythonPeer peer = null!;

    /// <summary>Bands of a KrakenSDR's five channels, or with 0 the whole stream of eight channels. The peer never does more than one.</summary>
    [Params(0, 1, 16)]
    public int Bands { get; set; }

    [GlobalSetup]
    public void Setup() => peer = new PythonPeer(job = new FrameJob(Bands == 0 ? 8 : 5), Bands > 0);

    [Benchmark(Baseline = true)]
    public void Python() => peer.Run();

    [Benchmark(OperationsPerInvoke = Repeat * FrameJob.Frames)]
    public void Adoa() => job.Run(Bands, Repeat);

    [GlobalCleanup]
    public void Dispose()
    {
        peer.Dispose();
        job.Dispose();
        GC.SuppressFinalize(this);
    }
}
