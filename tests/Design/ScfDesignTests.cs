using AdaptiveDoa.Arrays;
using static AdaptiveDoa.Design.Tests.Fixtures;

namespace AdaptiveDoa.Design.Tests;

public class ScfDesignTests
{
    // A line sampled evenly in the sine of the azimuth has AAᴴ = 32·I.
    private static readonly ComplexMatrix Orthogonal = Survey.Responses(GeometricManifold.Line(8, 0.5), [.. Enumerable.Range(0, 32).Select(i => new Direction(Math.Asin(i / 16.0 - 1)))]);

    [Fact]
    public void The_search_finds_the_best_design_known()
    {
        var figures = NetworkAnalysis.Figures(Paper, NetworkDesigner.Design(Paper, new(DesignMethod.Scf)).Network);
        Assert.Equal(0.15591, figures.ScfError, 2e-5);
        Assert.Equal(0.1136, figures.WorstRootCrb, 2e-4);
        Assert.Equal(0.497, figures.MeanSidelobe, 0.001);
        Assert.Equal(0.575, figures.PeakSidelobe, 0.002);
        Assert.Equal(0.225, figures.WorstFalseDetection, 0.002);
    }

    [Fact]
    public void The_closed_form_needs_no_scaling_and_no_search_beats_it()
    {
        ComplexMatrix inside = ComplexMatrix.Create(12, 8, (i, n) => Orthogonal[i, n]), outside = ComplexMatrix.Create(20, 8, (i, n) => Orthogonal[12 + i, n]);
        var problem = ScfProblem.Focusing(inside, outside, 1);
        Assert.True(problem.HasClosedForm);
        var phi = problem.ClosedForm(3);

        var all = Orthogonal.TimesAdjoint(Orthogonal);
        var target = ComplexMatrix.Create(32, 32, (i, j) => i < 12 && j < 12 ? all[i, j] : 0);
        var seen = Orthogonal * ComplexMatrix.Create(8, 3, (n, m) => phi[m, n]);
        Assert.Equal(seen.TimesAdjoint(seen).Plus(target, -1).SquaredNorm / target.SquaredNorm, problem.Error(phi), 1e-9);

        var model = Paper with { Hardware = new(8, 3) { AmplitudeControl = true }, Noise = new(0, 1) };
        var searched = Enumerable.Range(0, 8).Min(seed => problem.Error(NetworkOptimizer.Improve(model, problem, model.Hardware.Random(new(seed)), 500).Phi));
        Assert.InRange(searched - problem.Error(phi), -1e-9, 1e-3);
    }

    [Fact]
    public void For_the_ideal_target_exactly_the_orthogonal_rows_of_equal_norm_are_optimal()
    {
        var problem = ScfProblem.Ideal(Orthogonal);
        var optimum = problem.Error(problem.ClosedForm(3));
        for (var seed = 0; seed < 10; seed++)
        {
            var any = Gaussian(3, 8, new(seed));
            var orthonormal = Cholesky.InverseFactor(any.TimesAdjoint(any))! * any;
            Assert.Equal(optimum, problem.Error(orthonormal), 1e-9);
            Assert.True(problem.Error(any) > optimum + 1e-4);
            ComplexSpan.Scale(orthonormal.Row(0), 1.2);
            Assert.True(problem.Error(orthonormal) > optimum + 1e-4);
        }
    }

    [Fact]
    public void The_closed_form_method_says_when_it_is_only_a_start()
    {
        Assert.Contains("not orthogonal", Assert.Single(NetworkDesigner.Design(Paper, new(DesignMethod.ClosedForm)).Warnings));
        var modes = Tabulate(360, [0], 1, direction => [.. Enumerable.Range(-3, 7).Select(m => Complex.FromPolarCoordinates(1, m * direction.Azimuth))]);
        var exact = NetworkDesigner.Design(Paper with { Manifold = modes, Hardware = new(7, 4) { AmplitudeControl = true } }, new(DesignMethod.ClosedForm));
        Assert.DoesNotContain(exact.Warnings, warning => warning.Contains("closed form"));
        Assert.Equal(3 / 7.0, ScfProblem.Uncompressed(Survey.Responses(modes, Survey.FineGrid(Paper).Directions)).Error(exact.Network.Phi), 1e-6);
    }

    [Fact]
    public void Equal_weights_give_the_plain_error()
    {
        var responses = Survey.Responses(Paper.Manifold, [.. Enumerable.Range(0, 40).Select(i => new Direction(Math.Tau * i / 40))]);
        var weighted = new WeightedScfObjective(responses, responses.TimesAdjoint(responses), [.. Enumerable.Repeat(2.0, 1600)]);
        Assert.Equal(0.54686, Math.Exp(weighted.Evaluate(Formula.Phi, null)), 1e-5);
    }

    [Fact]
    public void A_focusing_target_beats_the_uniform_one_in_its_regions()
    {
        var model = Circle(16, 1.2, 4, bits: 6);
        FocusRegion[] regions = [Region(40, 5), Region(170, 5)];
        var uniform = NetworkAnalysis.Figures(model, StaticDesigner.Solve(model, FocusMethod.Scf), regions).WorstRootCrb;
        Assert.InRange(NetworkDesigner.Design(model, new(DesignMethod.Scf) { Regions = regions, Starts = 12 }).WorstRootCrb / uniform, 0, 0.9);
    }
}
