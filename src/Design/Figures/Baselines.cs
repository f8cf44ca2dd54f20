using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Design;

/// <summary>What a network is compared with: arrays that have none, and networks with random phases.</summary>
internal static class Baselines
{
    /// <summary>The mean powers, for an array to which the covariance matrices do not apply.</summary>
    public static NoiseModel PlainNoise(NoiseModel noise) =>
        new(noise.AntennaCovariance?.Trace() / noise.AntennaCovariance?.Rows ?? noise.AntennaPower, noise.ReceiverCovariance?.Trace() / noise.ReceiverCovariance?.Rows ?? noise.ReceiverPower);

    /// <summary>A receiver on every antenna.</summary>
    public static Installation Uncompressed(ArrayModel model) => Ordinary(model.Manifold, model.Space, PlainNoise(model.Noise) with { AntennaCovariance = model.Noise.AntennaCovariance });

    /// <summary>As many antennas as there are channels: evenly round the same circle, or for any other array those whose correlation function is most like the whole array's.</summary>
    public static Installation FewerAntennas(ArrayModel model)
    {
        var channels = model.Hardware.Channels;
        if (model.Manifold is GeometricManifold geometry && IsCircle(geometry))
            return Ordinary(GeometricManifold.Circle(channels, geometry.RadiusWavelengths), model.Space, PlainNoise(model.Noise));
        var switched = model with { Hardware = new(model.Hardware.Antennas, channels) { Switched = true } };
        return new(switched, NetworkDesigner.Scf(switched, new(DesignMethod.Scf), 4, 0, new(1, null, default)));
    }

    public static Installation Ordinary(IManifold manifold, SearchSpace space, NoiseModel noise) =>
        new(new(manifold, NetworkHardware.Ordinary(manifold.Antennas), noise, space), CombiningMatrix.Identity(manifold.Antennas));

    /// <summary>The median of each figure over random settings of the same hardware.</summary>
    public static NetworkFigures RandomMedians(Survey survey, int draws)
    {
        var run = new SearchRun(1, null, default);
        var figures = run.Map(draws, 1, () => new Appraiser(survey), (appraiser, draw) => appraiser.Figures(survey.Model.Hardware.Random(run.RandomFor(draw)).Phi));
        return new(Median(f => f.WorstRootCrb), Median(f => f.MeanRootCrb), Median(f => f.MeanSidelobe), Median(f => f.PeakSidelobe), Median(f => f.WorstFalseDetection), Median(f => f.ScfError));

        double Median(Func<NetworkFigures, double> figure) => figures.Select(figure).Order().ElementAt(draws / 2);
    }

    private static bool IsCircle(GeometricManifold geometry)
    {
        var positions = geometry.PositionsWavelengths;
        var centre = positions.Aggregate((sum, position) => sum.Plus(position)).Times(1.0 / positions.Count);
        return positions.Count > 2 && positions.Select(position => position.Plus(centre, -1)).All(offset => (offset with { Z = 0 }).Length > (1 - 1e-3) * geometry.RadiusWavelengths);
    }
}
