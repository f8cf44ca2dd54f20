using AdaptiveDoa.Design;
using BenchmarkDotNet.Attributes;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace AdaptiveDoa.Benchmarks;

/// <summary>The loop's own L-BFGS beside MathNet's, for 40 steps of focusing 9 → 5.</summary>
[MemoryDiagnoser]
public class LbfgsBenchmarks
{
    private const int Steps = 40;

    private readonly ContinuousNetwork network;

    public LbfgsBenchmarks()
    {
        var model = FocusBenchmarks.Model("9to5");
        network = new(new(model, new JointBoundObjective(model, FocusBenchmarks.Targets(model, 0), 512)), null, model.Hardware.Random(new(1)).Weights);
    }

    [Benchmark(Baseline = true)]
    public double Library()
    {
        var lowest = double.PositiveInfinity;
        var objective = ObjectiveFunction.Gradient(point =>
        {
            var gradient = new double[point.Count];
            var value = network.Evaluate(point.AsArray(), gradient);
            lowest = Math.Min(lowest, value);
            return (value, CreateVector.Dense(gradient));
        });
        try
        {
            new LimitedMemoryBfgsMinimizer(0, 0, 0, 8, Steps).FindMinimum(objective, CreateVector.DenseOfArray(network.Point));
        }
        catch (OptimizationException)
        {
            // That is how it reports having used its steps.
        }
        return lowest;
    }

    [Benchmark]
    public double Own() => new Lbfgs(network.Point.Length).Minimize(network.Evaluate, network.Point.ToArray(), Steps, 0, default);
}
