using AdaptiveDoa.Arrays;
using AdaptiveDoa.Design;

namespace AdaptiveDoa.Adaptation;

/// <summary>
/// Designs the complementary matrices of a scan. A weak source's evidence grows with the square of the gain, so where
/// it can, each matrix takes one sector at the array's whole gain. Where the sky has many more cells than the array has
/// antennas, no matrix can do that, and the scan uses mutually orthogonal ones whose gains add up evenly.
/// </summary>
internal static class ScanDesigner
{
    private const int MostMatrices = 64;
    private const int MostProbes = 1500;
    private const int MostPlacingPoints = 280;

    // Each matrix gives up a little of its sector to hear everywhere else, so that it can place a strong burst by
    // itself. Where the directions are too many to keep each pair apart, it only avoids being deaf.
    private const double PlacingWeight = 0.5;
    private const double ListeningWeight = 0.1;

    // For bursts, little is left of the sectors, and each matrix places about as well as a static design.
    private const double WeightForBursts = 5;

    // The share of a sector's responses that M beams must be able to hold.
    private const double LeastShare = 0.6;

    /// <summary>The matrices, of which there are equally many for bursts and for weak sources.</summary>
    public static CombiningMatrix[] Design(ArrayModel model, bool forBursts = false)
    {
        var hardware = model.Hardware;
        var antennas = hardware.Antennas;
        var channels = hardware.Channels;
        var random = new Random(1);
        if (hardware.Switched)
            return
            [
                .. Enumerable
                    .Range(0, Math.Min(MostMatrices, 2 * antennas * antennas / (channels * channels)))
                    .Select(_ => Switching(hardware, random)),
            ];
        var count =
            channels >= antennas
                ? 1
                : Math.Min(
                    MostMatrices,
                    (int)Math.Ceiling(Math.Min(antennas, MostBeams(model)) / Math.Max(channels - 1, 0.5))
                );
        if (count > 1 && Sectors(model, count) is { } sectors)
            return Covering(model, sectors, forBursts, random);
        return Orthogonal(
            hardware,
            count == 1 ? 1 : Math.Min(MostMatrices, 2 * (int)Math.Ceiling((double)antennas / channels)),
            random
        );
    }

    // Antennas that are packed closely make fewer different beams than their number. On a line, each beam takes π/√3 of
    // the density's integral.
    private static double MostBeams(ArrayModel model)
    {
        if (model.Space.Dimensions == 2)
            return double.PositiveInfinity;
        var grid = DirectionGrid.For(model.Manifold, model.Space);
        return 2 * model.Hardware.Channels
            + 1.5
                * model.Manifold.Polarizations
                * grid.Spacing
                * grid.Directions.Sum(direction => Density(model, direction))
                * Math.Sqrt(3)
                / Math.PI;
    }

    /// <summary>The responses within each sector, or null where sectors would not pay.</summary>
    private static ComplexMatrix[]? Sectors(ArrayModel model, int count)
    {
        var manifold = model.Manifold;
        var space = model.Space;
        var spacing = DirectionGrid.SpacingFor(manifold, space) * (space.Dimensions == 1 ? 1 : 1.5);
        spacing = Math.Min(
            spacing,
            spacing * Math.Pow(DirectionGrid.CountPoints(space, spacing) / (8 * count), 1.0 / space.Dimensions)
        );
        if (DirectionGrid.CountPoints(space, spacing) > MostProbes)
            return null;
        var directions = new DirectionGrid(space, spacing).Directions;
        ComplexMatrix[] sectors =
        [
            .. Divide([.. directions.Select(direction => (direction, Density(model, direction)))], count, space)
                .Where(sector => sector.Length > 0)
                .Select(sector =>
                    MatrixKernels.Stack(
                        [
                            .. sector.SelectMany(point =>
                                manifold.SteeringVector(point.Direction).Chunk(manifold.Antennas)
                            ),
                        ],
                        manifold.Antennas
                    )
                ),
        ];
        return sectors.Average(sector => Strongest(sector, model.Hardware.Channels).Share) >= LeastShare
            ? sectors
            : null;
    }

    // How many resolution cells lie in a unit of angle here: a line array has few near its ends.
    private static double Density(ArrayModel model, Direction direction)
    {
        var steering = new ComplexMatrix(3, model.Manifold.Antennas * model.Manifold.Polarizations);
        model.Manifold.Steer(direction, steering.Row(0), steering.Row(1), steering.Row(2));
        var gain = ComplexSpan.Power(steering.Row(0)) + 1e-30;
        return Enumerable
            .Range(1, model.Space.Dimensions)
            .Select(row =>
                0.3
                + Math.Sqrt(
                    Math.Max(
                        0,
                        ComplexSpan.Power(steering.Row(row))
                            - ComplexSpan.Inner(steering.Row(0), steering.Row(row)).Power() / gain
                    ) / gain
                )
            )
            .Aggregate((product, factor) => product * factor);
    }

    // Halves the points across their longest extent, again and again, into parts with equally many cells.
    private static IEnumerable<(Direction Direction, double Cells)[]> Divide(
        (Direction Direction, double Cells)[] points,
        int parts,
        SearchSpace space
    )
    {
        if (parts == 1 || points.Length < 2)
            return [points];
        if (space.Dimensions == 2)
        {
            Func<Point3, double>[] axes = [u => u.X, u => u.Y, u => u.Z];
            var longest = axes.MaxBy(axis =>
                points.Max(point => axis(point.Direction.Frame().Unit))
                - points.Min(point => axis(point.Direction.Frame().Unit))
            )!;
            points = [.. points.OrderBy(point => longest(point.Direction.Frame().Unit))];
        }
        var cut = 0;
        var left = points.Sum(point => point.Cells) * (parts / 2) / parts;
        while (cut < points.Length - 1 && left > points[cut].Cells / 2)
            left -= points[cut++].Cells;
        return Divide(points[..cut], parts / 2, space).Concat(Divide(points[cut..], parts - parts / 2, space));
    }

    private static (List<Complex[]> Basis, double Share) Strongest(ComplexMatrix responses, int count)
    {
        // A sector has few points beside a large array's antennas, so the eigenvectors are sought within the span of
        // its responses.
        var span = Subspace.Beams(responses);
        var columns = ComplexMatrix.Create(span.Rows, responses.Rows, (i, point) =>
            ComplexSpan.Dot(span.Row(i), responses.Row(point))
        );
        var (values, vectors) = columns.TimesAdjoint(columns).Eigen();
        var basis = vectors * ComplexMatrix.Create(span.Rows, span.Columns, (i, n) => span[i, n].Conjugate());
        return (
            [.. Enumerable.Range(0, Math.Min(count, basis.Rows)).Select(k => basis.Row(k).ToArray())],
            values.Take(count).Sum() / values.Sum()
        );
    }

    private static CombiningMatrix[] Covering(ArrayModel model, ComplexMatrix[] sectors, bool forBursts, Random random)
    {
        if (PlacingObjective.Create(model, MostPlacingPoints) is { } placing)
            return CoverAll(placing, forBursts ? WeightForBursts : PlacingWeight);
        return forBursts
            ? Orthogonal(model.Hardware, sectors.Length, random)
            : CoverAll(model.Hardware.Channels > 1 ? ListeningObjective.Create(model) : null, ListeningWeight);

        CombiningMatrix[] CoverAll(IDesignObjective? elsewhere, double weight) =>
            [.. sectors.Select(sector => Cover(model, sector, elsewhere, weight, random))];
    }

    private static CombiningMatrix Cover(
        ArrayModel model,
        ComplexMatrix sector,
        IDesignObjective? elsewhere,
        double weight,
        Random random
    )
    {
        // A little receiver noise keeps the channels from growing alike, which would leave nothing to tell a direction
        // by.
        var noise = new NoiseModel(1, Math.Max(0.05, model.Noise.ReceiverPower / model.Noise.ReferencePower));
        IDesignObjective objective = new CoverageObjective(sector);
        if (elsewhere is not null)
            objective = new WeightedSum(objective, elsewhere, weight);
        var cost = new NetworkCost(model with { Noise = noise }, objective);
        var basis = Strongest(sector, model.Hardware.Channels).Basis;
        return Enumerable
            .Range(0, 2)
            .Select(_ =>
                NetworkOptimizer.Improve(cost, StartingPoints.Mixing(model.Hardware, basis, random), 40, 3e-3, default)
            )
            .MinBy(cost.Evaluate)!;
    }

    // Rows of a Fourier matrix are orthogonal and phase-only, and stay so when the antennas are shuffled and turned at
    // random.
    private static CombiningMatrix[] Orthogonal(NetworkHardware hardware, int count, Random random)
    {
        var antennas = hardware.Antennas;
        var channels = hardware.Channels;
        var perBasis = (antennas + channels - 1) / channels;
        var matrices = new CombiningMatrix[count];
        int[] order = [.. Enumerable.Range(0, antennas)];
        double[] turns = [];
        for (var l = 0; l < count; l++)
        {
            if (l % perBasis == 0)
            {
                random.Shuffle(order);
                turns = [.. order.Select(_ => random.NextDouble())];
            }
            var first = l % perBasis * channels;
            matrices[l] = hardware.Realize(
                ComplexMatrix.Create(channels, antennas, (m, n) =>
                    Complex.FromPolarCoordinates(1, Math.Tau * ((double)(first + m) * order[n] / antennas + turns[n]))
                )
            );
        }
        return matrices;
    }

    // The best of a few draws, so that two channels seldom waste themselves on one antenna.
    private static CombiningMatrix Switching(NetworkHardware hardware, Random random) =>
        Enumerable.Range(0, 20).Select(_ => hardware.Random(random)).MaxBy(matrix => matrix.Phi.SquaredNorm)!;
}
