using AdaptiveDoa.Arrays;
using static AdaptiveDoa.Design.Tests.Fixtures;

namespace AdaptiveDoa.Design.Tests;

public class FiguresTests
{
    [Theory]
    [InlineData("9 uncompressed", 4.9046, 4.9046, 0.3427, 0.4028, 0.1095, 0)]
    [InlineData("5 uncompressed", 6.5802, 6.5802, 0.5420, 0.7829, 0.5767, 0)]
    [InlineData("formula", 13.3889, 7.4411, 0.4763, 0.9691, 1.7727, 0.54686)]
    public void The_figures_have_the_reference_digits(string name, double worstDeg, double meanDeg, double meanSidelobe, double peak, double falseDetection, double scfError)
    {
        var (model, network) = name[0] switch { '9' => Baselines.Uncompressed(Paper), '5' => Baselines.FewerAntennas(Paper), _ => new(Paper, Formula) };
        var figures = NetworkAnalysis.Figures(model, network);
        Assert.Equal(worstDeg, Angle.Degrees(figures.WorstRootCrb), 6e-5);
        Assert.Equal(meanDeg, Angle.Degrees(figures.MeanRootCrb), 6e-5);
        Assert.Equal(meanSidelobe, figures.MeanSidelobe, 6e-5);
        Assert.Equal(peak, figures.PeakSidelobe, 6e-5);
        Assert.Equal(falseDetection, figures.WorstFalseDetection, 6e-5);
        Assert.Equal(scfError, figures.ScfError, 6e-6);
    }

    [Fact]
    public void Two_sources_have_the_reference_bounds()
    {
        var figures = NetworkAnalysis.Figures(Paper, Formula, [new SnapshotSource(Direction.FromDegrees(40), FromDb(12)), new(Direction.FromDegrees(63), FromDb(6))]);
        Assert.Equal(9.31416, Angle.Degrees(figures.RootCrb[0]), 6e-6);
        Assert.Equal(23.47415, Angle.Degrees(figures.RootCrb[1]), 6e-6);
    }

    [Fact]
    public void The_phase_modes_0_3_and_4_are_the_reference_CRB_design()
    {
        int[] modes = [0, 3, -3, 4, -4];
        var figures = NetworkAnalysis.Figures(Paper, Paper.Hardware.Realize(ComplexMatrix.Create(5, 9, (m, n) => Complex.FromPolarCoordinates(1, Math.Tau * modes[m] * n / 9))));
        Assert.Equal(5.12, Angle.Degrees(figures.WorstRootCrb), 0.006);
        Assert.Equal(0.499, figures.MeanSidelobe, 0.001);
        Assert.Equal(0.648, figures.PeakSidelobe, 0.001);
        Assert.Equal(0.309, figures.WorstFalseDetection, 0.001);
    }

    [Theory]
    [InlineData(90)]
    [InlineData(40)]
    public void A_planar_circle_has_the_textbook_bound_in_two_dimensions(double elevationDeg)
    {
        var (model, network) = Baselines.Uncompressed(Paper with { Space = SearchSpace.FromDegrees(0, 360, 10, 90) });
        var alongAzimuth = 1.1 / (9 * Math.Pow(Math.Tau * 0.65, 2));
        var figures = NetworkAnalysis.Figures(model, network, [new SnapshotSource(Direction.FromDegrees(17, elevationDeg))]);
        Assert.Equal(Math.Sqrt(alongAzimuth * (1 + Math.Pow(Math.Sin(Angle.Radians(elevationDeg)), -2))), figures.RootCrb[0], 1e-9);
    }

    [Fact]
    public void A_square_grid_has_its_textbook_sidelobe_and_no_false_ones_on_the_main_lobe()
    {
        var (model, network) = Baselines.Ordinary(GeometricManifold.Rectangle(8, 8, 0.4), SearchSpace.FromDegrees(0, 360, 10, 90), new(1, 0));
        Assert.InRange(NetworkAnalysis.Figures(model, network, [Region(0, 60, 90)]).PeakSidelobe, 0.21, 0.24);
    }

    [Fact]
    public void A_line_is_not_judged_along_itself()
    {
        var survey = Survey.OfOneSource(new(GeometricManifold.Line(8, 0.4), new(8, 4), new(1, 0.1), SearchSpace.FromDegrees(-90, 90)));
        Assert.InRange(survey.Scenes.Max(scene => Math.Abs(Angle.Degrees(scene.Sources[0].Direction.Azimuth))), 80, 85);
    }

    [Fact]
    public void An_unknown_polarisation_is_a_further_unknown_amplitude()
    {
        var network = Polarized.Hardware.Random(new(3));
        var scene = new Scene([new(new(1))], new(0.4, 1));
        var bound = new DeterministicBound(Polarized, MatrixKernels.Stack(scene.Steer(Polarized, 0), 8), 1);
        bound.Solve(Polarized.Noise.Whiten(network.Phi), differentiate: false);

        // The full information matrix of the direction and the four real parts of the field, from differences of the mean.
        double[] truth = [1, Math.Cos(0.4), 0, Math.Sin(0.4) * Math.Cos(1), Math.Sin(0.4) * Math.Sin(1)];
        var slopes = truth.Select((_, i) => Mean(i, 1e-6).Plus(Mean(i, -1e-6), -1).Times(5e5)).ToArray();
        var information = MathNet.Numerics.LinearAlgebra.CreateMatrix.Dense(5, 5, (int i, int j) => 2 * ComplexSpan.Inner(slopes[i].Span, slopes[j].Span).Real);
        Assert.Equal(1, bound.Variances[0] / information.Inverse()[0, 0], 1e-6);

        ComplexMatrix Mean(int changed, double by)
        {
            double[] at = [.. truth.Select((value, i) => i == changed ? value + by : value)];
            var both = Polarized.Manifold.SteeringVector(new(at[0]));
            return Polarized.Noise.Whiten(network.Phi) * ComplexMatrix.Create(8, 1, (n, _) => both[n] * new Complex(at[1], at[2]) + both[8 + n] * new Complex(at[3], at[4]));
        }
    }

    [Fact]
    public void Two_sources_in_one_place_have_no_bound() => Assert.All(Enumerable.Range(0, 20), seed =>
        Assert.Equal(double.PositiveInfinity, NetworkAnalysis.Figures(Paper, Paper.Hardware.Random(new(seed)), [new SnapshotSource(new(1)), new(new(1), 3)]).RootCrb[0]));

    [Fact]
    public void One_channel_has_no_bound()
    {
        var model = Circle(9, 0.65, 1);
        var figures = NetworkAnalysis.Figures(model, model.Hardware.Random(new(1)));
        Assert.Equal(double.PositiveInfinity, figures.WorstRootCrb);
        Assert.False(double.IsNaN(figures.WorstFalseDetection + figures.MeanSidelobe + figures.ScfError));
    }

    [Theory]
    [InlineData(1, 0, 0.5, 1)]
    [InlineData(0, 1, 1, 1.8)]
    [InlineData(0, 1, 0.7453559925, 1)]
    [InlineData(1, 0.1, 1, 9.9 / 9.5)]
    public void Compression_gains_SNR_only_against_receiver_noise(double antennaPower, double receiverPower, double efficiency, double ratio)
    {
        var model = Paper with { Noise = new(antennaPower, receiverPower), Hardware = new(9, 5) { Efficiency = efficiency } };
        Assert.Equal(ratio, NetworkAnalysis.SnrRatioToSparse(model, model.Hardware.Random(new(1))), 1e-9);
    }
}
