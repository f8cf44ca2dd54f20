using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;
using static AdaptiveDoa.Estimation.Tests.Synthetic;

namespace AdaptiveDoa.Estimation.Tests;

public class SpectrumTests
{
    [Theory]
    [InlineData(EstimationMethod.Beamformer, false)]
    [InlineData(EstimationMethod.Beamformer, true)]
    [InlineData(EstimationMethod.Capon, false)]
    [InlineData(EstimationMethod.Capon, true)]
    public void It_is_the_textbook_spectrum_at_the_best_of_all_polarisations(EstimationMethod method, bool polarized)
    {
        var circle = GeometricManifold.Circle(6, 0.5);
        var model = Ordinary(polarized ? new CrossedDipoles(circle) : circle);
        var dwell = Dwell(model, [Source(70, 3) with { Polarization = polarized ? new(0.6, 1.0) : default }], 1);
        var spectrum = new Spectrum(model.Manifold, [new WhitenedNetwork(dwell.Setting.Matrix, model.Noise).See(dwell)!], method, 1);
        var kernel = method == EstimationMethod.Capon ? Cholesky.Inverse(dwell.Covariance)! : dwell.Covariance;
        Polarization[] tried = polarized ? [.. from alpha in Enumerable.Range(0, 91) from phase in Enumerable.Range(0, 180) select new Polarization(Angle.Radians(alpha), Angle.Radians(2 * phase))] : [default];
        foreach (var source in new[] { Source(70, 0), Source(95, 0), Source(250, 0) })
            Assert.Equal(1, spectrum.At(source.Direction) / tried.Max(polarization => Textbook(source with { Polarization = polarization })), 0.002);

        double Textbook(PointSource source)
        {
            Complex[] response = new Complex[6], weighted = new Complex[6];
            source.Steer(model.Manifold, response, [], []);
            kernel.Apply(response, weighted);
            var ratio = ComplexSpan.Inner(response, weighted).Real / ComplexSpan.Power(response);
            return method == EstimationMethod.Capon ? 1 / ratio : ratio;
        }
    }
}
