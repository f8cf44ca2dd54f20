using AdaptiveDoa.Arrays;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using static AdaptiveDoa.Design.Tests.Fixtures;

namespace AdaptiveDoa.Design.Tests;

public class OptimizerTests
{
    private static readonly FocusTarget[] Targets = [new(Paper.Manifold, Region(40, 5), 1), new(Paper.Manifold, Region(170, 5), 1)];

    [Fact]
    public void Lbfgs_finds_the_minimum_that_the_library_finds()
    {
        double[] point = [-1.2, 1, -0.5, 0.8, 0.3, 1.4, 0.9];
        var library = new LimitedMemoryBfgsMinimizer(1e-10, 1e-12, 1e-14, 8, 5000).FindMinimum(ObjectiveFunction.Gradient(at =>
        {
            var gradient = new double[at.Count];
            return (Valley(at.ToArray(), gradient), CreateVector.Dense(gradient));
        }), CreateVector.DenseOfArray(point));
        new Lbfgs(point.Length).Minimize(Valley, point, 500, 1e-14, default);
        Assert.All(point.Zip(library.MinimizingPoint), pair => Assert.Equal(pair.Second, pair.First, 1e-4));

        // Convex, with curvatures a thousand times apart.
        static double Valley(ReadOnlySpan<double> x, Span<double> gradient)
        {
            var value = 0.0;
            gradient.Clear();
            for (var i = 0; i < x.Length; i++)
            {
                var (next, stiffness) = ((i + 1) % x.Length, Math.Pow(3.2, i));
                value += Math.Cosh(x[i] - 0.3 * i) + stiffness * Math.Pow(x[i] - x[next], 2);
                gradient[i] += Math.Sinh(x[i] - 0.3 * i) + 2 * stiffness * (x[i] - x[next]);
                gradient[next] -= 2 * stiffness * (x[i] - x[next]);
            }
            return value;
        }
    }

    [Fact]
    public void Any_hardware_gets_a_setting_that_it_has_and_no_worse_than_the_start()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 60; trial++)
        {
            var connections = new bool[5, 9];
            for (var i = 0; i < 45; i++)
                connections[i / 9, i % 9] = i % 9 == i / 9 || random.Next(4) > 0;
            var hardware = new NetworkHardware(9, 5)
            {
                Connections = trial % 2 == 0 ? connections : null,
                States = (trial % 10) switch { 0 => null, 9 => GappedStates, var bits => ShifterState.Uniform(bits) },
                AmplitudeControl = trial % 3 == 0 && trial % 7 != 0,
                Switched = trial % 7 == 0,
                PathResponse = trial % 4 == 0 ? ComplexMatrix.Create(5, 9, (m, n) => n == 8 && m == 0 ? 0 : Complex.FromPolarCoordinates(1, m * n)) : null,
            };
            var model = Paper with { Hardware = hardware };
            var (objective, start) = (new JointBoundObjective(model, Targets, 100), hardware.Random(random));
            var improved = NetworkOptimizer.Improve(model, objective, start, 20);
            var realized = hardware.Realize(improved.Weights);
            Assert.True(realized.Weights.Plus(improved.Weights, -1).SquaredNorm + realized.Phi.Plus(improved.Phi, -1).SquaredNorm < 1e-20, $"trial {trial}");
            var cost = new NetworkCost(model, objective);
            Assert.True(cost.Evaluate(improved) < cost.Evaluate(start), $"trial {trial}");
        }
    }

    [Fact]
    public void No_single_shifter_can_improve_a_finished_search()
    {
        var model = Circle(9, 0.65, 5, bits: 2);
        var objective = new JointBoundObjective(model, Targets, 100);
        var cost = new NetworkCost(model, objective);
        var found = NetworkOptimizer.Improve(model, objective, model.Hardware.Random(new(1)), 300).Weights;
        foreach (var (path, state) in Enumerable.Range(0, 45).SelectMany(path => model.Hardware.States!.Select(state => (path, state))))
        {
            var changed = found.Clone();
            changed.Span[path] = state.Response;
            Assert.True(cost.Evaluate(changed, null) > cost.Evaluate(found, null) - 1e-6);
        }
    }

    [Fact]
    public void Switches_find_the_best_antennas_of_all_selections()
    {
        var model = Paper with { Hardware = new(9, 4) { Switched = true } };
        var best = Enumerable.Range(0, 512).Where(mask => int.PopCount(mask) == 4)
            .Select(mask => Enumerable.Range(0, 9).Where(n => (mask >> n & 1) == 1).ToArray())
            .Min(chosen => NetworkAnalysis.Figures(model, model.Hardware.Exactly(ComplexMatrix.Create(4, 9, (m, n) => chosen[m] == n ? 1 : 0))).WorstRootCrb);
        Assert.Equal(best, NetworkDesigner.Design(model, new(DesignMethod.Crb) { Starts = 8 }).WorstRootCrb, 1e-9);
    }
}
