namespace AdaptiveDoa.Arrays.Tests;

public class MatrixTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    [InlineData(33)]
    public void Products_inverses_and_determinants_agree_with_MathNet(int size)
    {
        var random = new Random(size);
        var wide = ComplexMatrix.Create(size, size + 3, (_, _) => new(random.NextDouble() - 0.5, random.NextDouble() - 0.5));
        var hermitian = wide.TimesAdjoint(wide);
        var reference = wide.ToMathNet() * wide.ToMathNet().ConjugateTranspose();
        AssertClose(ComplexMatrix.From(reference), hermitian);
        AssertClose(hermitian, wide * wide.Adjoint());
        AssertClose(ComplexMatrix.From(reference.Inverse()), Cholesky.Inverse(hermitian)!);

        var swept = hermitian.Clone();
        Assert.True(Cholesky.TryInvert(swept.Span, size, out var logDeterminant));
        AssertClose(ComplexMatrix.From(reference.Inverse()), swept);
        Assert.Equal(Math.Log(reference.Determinant().Real), logDeterminant, 1e-8);

        var factor = hermitian.Clone();
        Assert.True(Cholesky.TryInvertFactor(factor.Span, size, out logDeterminant));
        AssertClose(ComplexMatrix.From(reference.Cholesky().Factor.Inverse()), factor);
        Assert.Equal(Math.Log(reference.Determinant().Real), logDeterminant, 1e-8);

        var least = hermitian.Eigen().Values[^1];
        Assert.True(Cholesky.IsPositive(hermitian.Clone().Span, size, -0.99 * least));
        Assert.False(Cholesky.IsPositive(hermitian.Clone().Span, size, -1.01 * least));
    }

    [Fact]
    public void Products_of_every_shape_agree_with_MathNet()
    {
        var random = new Random(1);
        foreach (var columns in Enumerable.Range(1, 14).Append(1500))
        {
            var (left, right) = (Random(4, 3), Random(3, columns));
            var expected = ComplexMatrix.From(left.ToMathNet() * right.ToMathNet());
            AssertClose(expected, left * right);
            var ofAdjoint = new ComplexMatrix(4, columns);
            ComplexProduct.OfAdjoint(left.Adjoint().Span, 4, right.Span, ofAdjoint.Span, (4, 3, columns));
            AssertClose(expected, ofAdjoint);
        }

        ComplexMatrix Random(int rows, int columns) => ComplexMatrix.Create(rows, columns, (_, _) => new(random.NextDouble() - 0.5, random.NextDouble() - 0.5));
    }

    [Fact]
    public void An_indefinite_matrix_has_no_factor() =>
        Assert.Null(Cholesky.InverseFactor(ComplexMatrix.Create(2, 2, (row, column) => row == column ? 1 : 2)));

    [Theory]
    [InlineData(1, 0.1, 4)]
    [InlineData(0, 1, 4)]
    [InlineData(1, 0, 3)]
    public void Whitening_drops_a_channel_only_when_it_repeats_another_noise_and_all(double antennaPower, double receiverPower, int rank)
    {
        var phi = new NetworkHardware(9, 4).Random(new(1)).Phi;
        phi.Row(0).CopyTo(phi.Row(3));
        var noise = new NoiseModel(antennaPower, receiverPower);
        AssertClose(ComplexMatrix.Identity(rank), noise.Whitener(phi).Sandwich(noise.ChannelCovariance(phi)));
    }

    [Fact]
    public void A_network_passes_the_square_of_its_efficiency_however_it_is_wired()
    {
        var hardware = new NetworkHardware(4, 2) { Efficiency = 0.8, Connections = new[,] { { true, true, true, false }, { false, true, true, true } }, States = ShifterState.Uniform(2) };
        var matrix = hardware.Random(new(1));
        Assert.Equal(0.64 * 4, matrix.Phi.SquaredNorm, 1e-12);
        Assert.Equal(0, matrix.Phi[0, 3]);
        Assert.All(matrix.Weights.Span.ToArray(), weight => Assert.Equal(0, weight.Real * weight.Imaginary, 1e-12));
    }

    private static void AssertClose(ComplexMatrix expected, ComplexMatrix actual)
    {
        Assert.Equal(expected.Rows, actual.Rows);
        Assert.True(expected.Plus(actual, -1).SquaredNorm < 1e-18 * expected.SquaredNorm);
    }
}
