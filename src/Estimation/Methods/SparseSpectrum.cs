using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;

namespace AdaptiveDoa.Estimation.Methods;

/// <summary>Turns the powers of sparse Bayesian learning on a grid into directions off it.</summary>
internal static class SparseSpectrum
{
    // As a share of a summit. Lower ground belongs to the background, of which there may be a great deal.
    private const double High = 0.2;

    /// <summary>The power at each point, of both polarisations.</summary>
    public static double[] Powers(SteeredGrid steered, Look[] looks)
    {
        var powers = SparseBayes.Powers([
            .. looks.Select(look => new SparseView(steered.Under(look.Network), look.Covariance, look.Snapshots)),
        ]);
        return [.. powers.Chunk(powers.Length / steered.Grid.Count).Select(point => point.Sum())];
    }

    /// <summary>
    /// The peaks, strongest first. A source between points shares its power among them, so a peak has the power of its
    /// neighbours and of the high points that lead up to it, and lies at their centre of gravity.
    /// </summary>
    public static IEnumerable<Direction> Peaks(DirectionGrid grid, double[] powers) =>
        Enumerable
            .Range(0, grid.Count)
            .Where(point => powers[point] > 0)
            .Select(point => (Point: point, Summit: Summit(grid, powers, point)))
            .Where(each =>
                powers[each.Point] > High * powers[each.Summit] || grid.Neighbours(each.Summit).Contains(each.Point)
            )
            .GroupBy(each => each.Summit, each => each.Point)
            .OrderByDescending(hill => hill.Sum(point => powers[point]))
            .Select(hill =>
            {
                var summit = grid.Directions[hill.Key];
                var moment = hill.Select(point => grid.Space.Step(summit, grid.Directions[point]) * powers[point])
                    .Aggregate((sum, next) => sum + next);
                return grid.Space.Move(summit, moment * (1 / hill.Sum(point => powers[point])));
            });

    private static int Summit(DirectionGrid grid, double[] powers, int point)
    {
        var highest = point;
        foreach (var neighbour in grid.Neighbours(point))
            highest = powers[neighbour] > powers[highest] ? neighbour : highest;
        return highest == point ? point : Summit(grid, powers, highest);
    }
}
