using AdaptiveDoa.Arrays;
using AdaptiveDoa.Design;
using BenchmarkDotNet.Attributes;

namespace AdaptiveDoa.Benchmarks;

/// <summary>The paper's 9 → 5 designs from 100 starts, on all cores, and the static design of the largest loop.</summary>
[MemoryDiagnoser]
public class DesignBenchmarks
{
    private readonly ArrayModel paper = FocusBenchmarks.Model("9to5") with { Hardware = new(9, 5) };
    private readonly ArrayModel large = FocusBenchmarks.Model("64to8-2D");

    [Benchmark(Baseline = true)]
    public DesignResult Scf() => NetworkDesigner.Design(paper, new(DesignMethod.Scf) { Starts = 100 });

    [Benchmark]
    public DesignResult Crb() => NetworkDesigner.Design(paper, new(DesignMethod.Crb) { Starts = 100, MaxFalseDetection = 0.32 });

    [Benchmark]
    public CombiningMatrix Static64To8In2D() => StaticDesigner.Solve(large, FocusMethod.Crb);
}
