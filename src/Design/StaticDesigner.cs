using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Design;

/// <summary>One Φ for the whole search space. The same model always gives the same matrix.</summary>
internal static class StaticDesigner
{
    public static CombiningMatrix Solve(ArrayModel model, FocusMethod method)
    {
        var antennas = model.Hardware.Antennas;
        var responses = MatrixKernels.Stack([.. DirectionGrid.For(model.Manifold, model.Space).Directions.SelectMany(direction => model.Manifold.SteeringVector(direction).Chunk(antennas))], antennas);
        var columns = ComplexMatrix.Create(antennas, responses.Rows, (n, point) => responses[point, n]);
        var gram = columns.TimesAdjoint(columns);
        var cost = new NetworkCost(method == FocusMethod.Scf ? model with { Noise = new(0, 1) } : model, new ScfObjective(gram, gram * gram, gram.SquaredNorm));
        var random = new Random(1);
        return Enumerable.Range(0, Math.Clamp(2000 / (antennas * model.Hardware.Channels), 2, 40))
            .Select(_ => NetworkOptimizer.Improve(cost, model.Hardware.Random(random), 150, 1e-5, default)).MinBy(cost.Evaluate)!;
    }
}
