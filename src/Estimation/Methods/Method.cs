using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;

namespace AdaptiveDoa.Estimation.Methods;

/// <summary>
/// One of the methods beside the likelihood, on one array: looks and a number of sources in, directions out. One thread
/// uses it at a time.
/// </summary>
internal sealed class Method
{
    private readonly ArrayModel model;
    private readonly EstimationOptions options;
    private readonly Lazy<AntennaView?> view;
    private readonly Lazy<DirectionGrid> grid;
    private readonly Dictionary<IManifold, SteeredGrid> steered = [];
    private (IManifold Manifold, WhitenedNetwork Network)? ideal;

    /// <param name="model">The array.</param>
    /// <param name="options">The method, and how the covariance is averaged.</param>
    /// <param name="widestSpacing">In radians, where a search should be finer than the array's lobes ask.</param>
    /// <exception cref="InputException">The method does not suit the array.</exception>
    public Method(ArrayModel model, EstimationOptions options, double widestSpacing = double.PositiveInfinity)
    {
        if (MethodRules.Objection(model, options) is { } objection)
            throw new InputException(objection);
        this.model = model;
        this.options = options;
        view = new(() => AntennaView.Of(model.Manifold));

        // The sparse method cannot leave its grid, so it gets a finer one where that is cheap.
        var isFine = options.Method == EstimationMethod.Sparse && model.Space.Dimensions == 1;
        var usual = DirectionGrid.SpacingFor(model.Manifold, model.Space) / (isFine ? 2 : 1);
        grid = new(() => new(model.Space, Math.Min(usual, widestSpacing)));
    }

    public DirectionGrid Grid => grid.Value;

    /// <summary>The method's own answer: at most this many directions, all inside the search space.</summary>
    public List<Direction> Directions(Look[] looks, int sources)
    {
        if (options.Method.FindsRoots())
            return [.. Roots(looks, sources).SelectMany(root => root.Where(model.Space.Contains).Take(1))];
        if (options.Method == EstimationMethod.Sparse)
            return [.. SparsePeaks(looks).Take(sources)];
        if (SpectrumOf(looks, sources) is not { } spectrum)
            return [];
        var heights = spectrum.Over(Steered(spectrum.Manifold));
        var peaks = Grid.Peaks(heights);
        List<Direction> directions = new(sources);
        for (var k = 0; k < Math.Min(sources, peaks.Count); k++)
            directions.Add(model.Space.Clamp(spectrum.Peak(Grid, heights, peaks[k])));
        return directions;
    }

    /// <summary>Gives, for a direction, the method's nearest peak or root; null when it has none.</summary>
    public Func<Direction, Direction?> Nearest(Look[] looks, int sources)
    {
        if (!options.Method.FindsRoots() && options.Method != EstimationMethod.Sparse)
        {
            var spectrum = SpectrumOf(looks, sources);

            // The spectra of one channel are flat.
            return start => looks[0].Channels == 1 ? start : spectrum?.Climb(start, model.Space);
        }
        Direction[] peaks = options.Method.FindsRoots()
            ? [.. Roots(looks, sources).SelectMany(root => root)]
            : [.. SparsePeaks(looks)];
        return start => peaks.Length == 0 ? null : peaks.MinBy(start.AngleTo);
    }

    /// <summary>The spectrum at each point of <see cref="Grid"/>. Null for a method that has none.</summary>
    public double[]? Heights(Look[] looks, int sources)
    {
        if (options.Method == EstimationMethod.Sparse)
            return SparseSpectrum.Powers(Steered(model.Manifold), looks);
        return options.Method.FindsRoots() || SpectrumOf(looks, sources) is not { } spectrum
            ? null
            : spectrum.Over(Steered(spectrum.Manifold));
    }

    private SteeredGrid Steered(IManifold manifold)
    {
        if (!steered.TryGetValue(manifold, out var known))
            steered[manifold] = known = new(manifold, Grid);
        return known;
    }

    private IEnumerable<Direction> SparsePeaks(Look[] looks) =>
        SparseSpectrum.Peaks(Grid, SparseSpectrum.Powers(Steered(model.Manifold), looks));

    /// <summary>For each root, the directions that it may stand for.</summary>
    private IEnumerable<IEnumerable<Direction>> Roots(Look[] looks, int sources)
    {
        var line = view.Value!.Line!;
        if (OfAntennas(looks) is not { } antennas)
            return [];
        var covariance = Averaged(line.Uniform(antennas));
        var signals = Math.Clamp(sources, 1, covariance.Rows - 1);
        var steps =
            options.Method == EstimationMethod.Esprit
                ? LineMethods.Esprit(covariance, signals)
                : LineMethods.RootMusic(covariance, signals);
        return steps.Select(step => line.Directions(step, model.Space.MinElevation));
    }

    private Spectrum? SpectrumOf(Look[] looks, int sources)
    {
        // With a source for each antenna no noise subspace is left, but the differences of a sparse line still have
        // one.
        var needsCoarray =
            options.Method == EstimationMethod.Music
            && sources >= model.Manifold.Antennas
            && IsOrdinary(looks)
            && view.Value?.Line is { IsUniform: false };
        if (!needsCoarray && !options.Averages())
            return new(model.Manifold, looks, options.Method, sources);
        if (OfAntennas(looks) is not { } antennas)
            return null;

        var line = needsCoarray || options.Subarrays > 1 ? view.Value!.Line : null;
        var covariance = line is null
            ? Averaging.ForwardBackward(antennas, view.Value!.Mirrors!)
            : Averaged(line.Uniform(antennas));
        var size = covariance.Rows;
        if (ideal?.Manifold.Antennas != size)
            ideal = (
                line?.Manifold(size) ?? model.Manifold.Geometry()!,
                new(CombiningMatrix.Identity(size), new(1, 0))
            );
        var (manifold, network) = ideal.Value;
        return network.See(looks[0].Dwell with { Covariance = covariance }) is { } look
            ? new(manifold, [look], options.Method, sources)
            : null;
    }

    private static bool IsOrdinary(Look[] looks) =>
        looks is [{ Dwell.Setting.Matrix.Phi: var phi }] && phi.Rows == phi.Columns;

    // A recording may bring a network of which the model knows nothing.
    private ComplexMatrix? OfAntennas(Look[] looks) =>
        IsOrdinary(looks)
            ? view.Value!.Covariance(looks[0])
            : throw new InputException(MethodRules.BehindNetwork(options));

    private ComplexMatrix Averaged(ComplexMatrix uniform)
    {
        var smoothed = options.Subarrays > 1 ? Averaging.SpatialSmoothing(uniform, options.Subarrays) : uniform;
        return options.ForwardBackward ? Averaging.ForwardBackward(smoothed) : smoothed;
    }
}
