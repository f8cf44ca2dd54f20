using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Design;

/// <summary>An array with one setting of its network.</summary>
internal sealed record Installation(ArrayModel Model, CombiningMatrix Network)
{
    public ComplexMatrix Whitened => Model.Noise.Whiten(Network.Phi);

    /// <summary>ρ(θ₀, θ) over a grid, for a horizontally polarised source where there is a choice.</summary>
    public double[] Correlation(Direction source, DirectionGrid grid, bool whiten = true)
    {
        var rows = whiten ? Whitened : Network.Phi;
        var finder = new LobeFinder(grid, Survey.Responses(Model.Manifold, grid.Directions));
        var seen = new Complex[rows.Rows];
        rows.Apply(Model.Manifold.SteeringVector(source).AsSpan(0, rows.Columns), seen);
        finder.Look(rows);
        finder.Correlate(seen);
        return [.. finder.Correlation.Take(grid.Count).Select(Math.Sqrt)];
    }
}
