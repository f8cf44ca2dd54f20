using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;

namespace AdaptiveDoa.Estimation.Detection;

/// <summary>
/// Searches the grid for the next source: the score test of one more power, given the sources already fitted.
/// With none fitted and one look, it is the whitened, normalised beamformer.
/// </summary>
internal sealed class ResidualSearch
{
    // With one channel a source looks just like more noise. This share of its information is always left to it.
    private const double LeastDistinct = 1e-6;

    // Beside a source little of a response is left outside it, and a small leak would pass for a strong echo.
    private const double LeastOutside = 0.1;

    private readonly int probesPerPoint;
    private readonly GridSteering steering;
    private readonly double[] slope;
    private readonly double[] information;
    private readonly double[] withNoise;
    private readonly double[] scratch;
    private readonly double[] gains;
    private readonly double[] heard;

    public ResidualSearch(IManifold manifold, SearchSpace space)
    {
        Grid = DirectionGrid.For(manifold, space);
        probesPerPoint = manifold.Polarizations == 1 ? 1 : ProbePolarizations.Length;
        var probes =
            from direction in Grid.Directions
            from polarization in ProbePolarizations.Take(probesPerPoint)
            select new PointSource(direction, 1) { Polarization = polarization };
        steering = new(manifold, [.. probes]);
        var length = steering.Length;
        slope = new double[length];
        information = new double[length];
        withNoise = new double[length];
        scratch = new double[length];
        gains = new double[length];
        heard = new double[length];
    }

    /// <param name="Direction">A peak of the score.</param>
    /// <param name="Score">Its height, in standard deviations.</param>
    /// <param name="Power">The power that one scoring step gives it.</param>
    public readonly record struct Candidate(Direction Direction, double Score, double Power)
    {
        public SourcePrior Start(IManifold manifold) => SourcePrior.Unknown(Direction, Power, manifold);
    }

    public DirectionGrid Grid { get; }

    // Horizontal, vertical, both slants and both circles: no wave is more than 1 dB from one of them.
    private static Polarization[] ProbePolarizations { get; } =
    [
        new(0, 0),
        new(Math.PI / 2, 0),
        .. Enumerable.Range(0, 4).Select(quarter => new Polarization(Math.PI / 4, quarter * Math.PI / 2)),
    ];

    /// <summary>The peaks with a score above <paramref name="least"/>, highest first.</summary>
    public List<Candidate> Candidates(SceneFitter fitter, Scene scene, double least)
    {
        Array.Clear(slope);
        Array.Clear(information);
        Array.Clear(withNoise);
        var noiseInformation = 0.0;
        for (var l = 0; l < fitter.Looks.Length; l++)
        {
            var look = fitter.Looks[l];
            var model = fitter.Model(l, scene);
            var unexplained = fitter.Bend(look, model, scene)?.Straightened() ?? look.Covariance;
            if (!double.IsFinite(model.Cost(look, scene)))
                return [];
            var inverse = new ComplexMatrix(look.Channels, look.Channels);
            model.Inverse.CopyTo(inverse.Span);
            Accumulate(look, unexplained, inverse);
            noiseInformation += look.Snapshots * inverse.SquaredNorm;
        }

        var passes = false;
        for (var probe = 0; probe < Grid.Count * probesPerPoint; probe++)
        {
            // The noise level is unknown, so only the part of a source that differs from more noise counts.
            var distinct = information[probe] - withNoise[probe] * withNoise[probe] / noiseInformation;
            information[probe] = Math.Max(distinct, LeastDistinct * information[probe]);
            passes |= slope[probe] > 0 && slope[probe] * slope[probe] > least * least * information[probe];
        }
        return passes ? Peaks(least) : [];
    }

    /// <summary>
    /// The directions in which what the scene leaves is most coherent with this source, the likeliest first.
    /// </summary>
    public IEnumerable<Candidate> EchoCandidates(SceneFitter fitter, Scene scene, int source)
    {
        var real = new double[slope.Length];
        var imaginary = new double[slope.Length];
        Array.Fill(information, LeastOutside * fitter.Looks.Length);
        var own = fitter.Responses(scene.Source(source));
        for (var l = 0; l < fitter.Looks.Length; l++)
        {
            var look = fitter.Looks[l];
            var beams = Subspace.Beams(fitter.Model(l, scene).Responses(scene));
            var outside = ComplexMatrix.Identity(look.Channels).Plus(beams.Adjoint() * beams, -1);
            var leak = new Complex[look.Channels];
            (outside * look.Covariance).Apply(own[l], leak);
            ComplexSpan.Scale(leak, 1 / (ComplexSpan.Power(own[l]) * Math.Sqrt(scene.Power(source)) + double.Epsilon));
            ResponsesOf(look).AddLinear(leak, real, imaginary);
            ResponsesOf(look).Quadratic(outside.Span, scratch);
            RealSpan.AddScaled(information, 1, scratch);
        }
        for (var probe = 0; probe < slope.Length; probe++)
        {
            slope[probe] = real[probe] * real[probe] + imaginary[probe] * imaginary[probe];
            information[probe] *= information[probe];
        }
        return Peaks(0);
    }

    private List<Candidate> Peaks(double least)
    {
        var best = new int[Grid.Count];
        var scores = new double[Grid.Count];
        for (var probe = 0; probe < Grid.Count * probesPerPoint; probe++)
        {
            var point = probe / probesPerPoint;
            var score = information[probe] > 0 ? slope[probe] / Math.Sqrt(information[probe]) : 0;
            if (probe % probesPerPoint > 0 && score <= scores[point])
                continue;
            scores[point] = score;
            best[point] = probe;
        }
        return
        [
            .. Grid.Peaks(scores)
                .TakeWhile(point => scores[point] > least)
                .Select(point => new Candidate(
                    Grid.Directions[point],
                    scores[point],
                    slope[best[point]] / information[best[point]]
                )),
        ];
    }

    private void Accumulate(Look look, ComplexMatrix measured, ComplexMatrix inverse)
    {
        var responses = ResponsesOf(look);
        responses.Quadratic(inverse.Span, gains);
        responses.Quadratic(inverse.Sandwich(measured).Span, heard);
        responses.Quadratic(inverse.TimesAdjoint(inverse).Span, scratch);
        for (var probe = 0; probe < gains.Length; probe++)
        {
            slope[probe] += look.Snapshots * (heard[probe] - gains[probe]);
            withNoise[probe] += look.Snapshots * scratch[probe];
            information[probe] += look.Snapshots * gains[probe] * gains[probe];
        }
    }

    private GridResponses ResponsesOf(Look look) => look.Network.GridResponses ??= steering.Through(look.Network.Front);
}
