using AdaptiveDoa.Arrays;
using static AdaptiveDoa.Design.Tests.Fixtures;

namespace AdaptiveDoa.Design.Tests;

/// <summary>Every objective and every kind of hardware, from the phases to the cost, against central differences.</summary>
public class GradientTests
{
    private static readonly SnapshotSource[] Pair = [new(new(0.7), 0.5), new(new(1.3), 2, 0.8)];

    private static readonly Dictionary<string, Func<(ArrayModel Model, IDesignObjective Objective)>> Cases = new()
    {
        ["SCF"] = () => (Paper with { Noise = new(0, 1) }, ScfProblem.Uncompressed(Responses(0, 40))),
        ["SCF, ideal"] = () => (Paper, ScfProblem.Ideal(Responses(0, 40))),
        ["SCF, focusing"] = () => (Paper, ScfProblem.Focusing(Responses(0, 8), Responses(8, 32), 0.3)),
        ["SCF, weighted"] = () => (Paper, new WeightedScfObjective(Responses(0, 20), Responses(0, 20).TimesAdjoint(Responses(0, 20)), [.. Enumerable.Range(0, 400).Select(i => (i / 20 + i % 20) % 3 / 2.0)])),
        ["CRB"] = () => Crb(Paper, new(DesignMethod.Crb)),
        ["CRB, two sources"] = () => Crb(Paper, new(DesignMethod.Crb) { Sources = Pair, SourcesAnywhere = true }),
        ["CRB, two dimensions"] = () => Crb(Planar, new(DesignMethod.Crb)),
        ["CRB, two polarisations"] = () => Crb(Polarized, new(DesignMethod.Crb)),
        ["false detection"] = () => (Paper, new DetectionObjective(new(Survey.OfOneSource(Paper), 30), 4)),
        ["joint bound"] = () => Joint(Paper),
        ["joint bound, two dimensions"] = () => Joint(Planar),
        ["joint bound, two polarisations"] = () => Joint(Polarized),
        ["focused SCF"] = () => (Paper, new FocusedScfObjective(Paper, Targets(Paper))),
        ["listening"] = () => (Paper, new WeightedSum(Joint(Paper).Objective, ListeningObjective.Create(Paper)!, 2)),
        ["no receiver noise"] = () => Joint(Paper with { Noise = new(2, 0) }),
        ["no antenna noise"] = () => Joint(Paper with { Noise = new(0, 2) }),
        ["noise covariances"] = () => Joint(Paper with { Noise = new(1, 1) { AntennaCovariance = Covariance(9, 1, new(1)), ReceiverCovariance = Covariance(5, 0.3, new(2)) } }),
        ["attenuators and calibration"] = () => Joint(Paper with { Hardware = new(9, 5) { AmplitudeControl = true, Efficiency = 0.6, PathResponse = Gaussian(5, 9, new(3)) } }),
        ["uneven states"] = () => Joint(Paper with { Hardware = new(9, 5) { States = GappedStates } }),
    };

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_gradient_matches_differences(string name)
    {
        const double Step = 1e-6;
        var (model, objective) = Cases[name]();
        var start = Gaussian(model.Hardware.Channels, model.Hardware.Antennas, new(5)).Times(0.4);
        var states = model.Hardware.States is { } table ? new StateCircle(table) : null;
        var network = new ContinuousNetwork(new(model, objective), states, start) { Pull = states is null ? 0 : 0.1 };
        double[] gradient = new double[network.Point.Length], unused = new double[network.Point.Length];
        network.Evaluate(network.Point, gradient);
        var scale = gradient.Max(Math.Abs);
        Assert.True(scale > 1e-4);
        for (var i = 0; i < gradient.Length; i += 2)
            Assert.Equal((Moved(i, Step) - Moved(i, -Step)) / (2 * Step), gradient[i], 1e-4 * scale);

        double Moved(int index, double by) => network.Evaluate([.. network.Point.Select((value, i) => i == index ? value + by : value)], unused);
    }

    private static ComplexMatrix Responses(int first, int count) => Survey.Responses(Paper.Manifold, [.. Enumerable.Range(first, count).Select(i => new Direction(Math.Tau * i / 40))]);

    private static (ArrayModel, IDesignObjective) Crb(ArrayModel model, DesignRequest request)
    {
        var survey = CrbSearch.SurveyOf(model, request, DirectionGrid.For(model.Manifold, model.Space), 20, thorough: false);
        // The targets are such that both penalties count, and neither drowns the rest.
        var objective = new CrbObjective(survey, relative: true, new(new(survey, 100), 2)) { Sharpness = 4, DetectionTarget = -3, BoundTarget = 0.2 };
        return (model, objective);
    }

    private static (ArrayModel Model, IDesignObjective Objective) Joint(ArrayModel model) => (model, new JointBoundObjective(model, Targets(model), 100));

    private static FocusTarget[] Targets(ArrayModel model)
    {
        var elevationDeg = model.Space.Dimensions == 2 ? 60 : 0;
        return
        [
            new(model.Manifold, Region(40, 4, elevationDeg), 3) { CoherenceGroup = 1 },
            new(model.Manifold, Region(250, 2, elevationDeg), 30) { Measured = false },
            new(model.Manifold, Region(110, 3, elevationDeg), 0.3) { CoherenceGroup = 1 },
            new(model.Manifold, Region(300, 3, elevationDeg), 1) { Band = 1 },
        ];
    }
}
