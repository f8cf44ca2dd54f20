using AdaptiveDoa.Arrays;
using BenchmarkDotNet.Attributes;
using MathNet.Numerics.LinearAlgebra;

namespace AdaptiveDoa.Benchmarks.Tracking;

/// <summary>Why the loop has matrix routines of its own: the inverse and determinant of one covariance, which every step of a fit needs.</summary>
[MemoryDiagnoser]
public class SmallMatrixBenchmarks
{
    private ComplexMatrix covariance = null!, scratch = null!;
    private Matrix<Complex> library = null!, identity = null!;

    [Params(5, 12)]
    public int Channels { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        covariance = new NoiseModel(1, 0.1).ChannelCovariance(new NetworkHardware(2 * Channels, Channels).Random(new(1)).Phi);
        (scratch, library, identity) = (covariance.Clone(), covariance.ToMathNet(), Matrix<Complex>.Build.DenseIdentity(Channels));
    }

    [Benchmark(Baseline = true)]
    public double Ours()
    {
        covariance.Span.CopyTo(scratch.Span);
        return Cholesky.TryInvert(scratch.Span, Channels, out var logDeterminant) ? logDeterminant : 0;
    }

    [Benchmark]
    public Complex MathNet()
    {
        var factor = library.Cholesky();
        return factor.Solve(identity)[0, 0] + factor.DeterminantLn;
    }
}
