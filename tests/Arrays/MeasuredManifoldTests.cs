namespace AdaptiveDoa.Arrays.Tests;

public class MeasuredManifoldTests
{
    private static readonly GeometricManifold Truth = GeometricManifold.Circle(9, 0.65);

    [Theory]
    [InlineData(0, 355, 360)]
    [InlineData(-180, 180, 180)]
    [InlineData(-60, 60, 60)]
    public void A_table_every_5_degrees_gives_the_responses_and_derivatives_between_its_rows(int fromDeg, int toDeg, int coveredDeg)
    {
        var measured = Tabulate(Steps(fromDeg, toDeg), [0]);
        Assert.Equal(SearchSpace.FromDegrees(fromDeg, coveredDeg).MaxAzimuth, measured.Space.MaxAzimuth, 1e-9);
        Assert.Equal(0.65, measured.RadiusWavelengths, 0.02);
        for (var azimuthDeg = fromDeg + 0.0; azimuthDeg <= coveredDeg; azimuthDeg += 0.7)
            AssertClose(measured, Direction.FromDegrees(azimuthDeg + 360), 2, coveredDeg == 60 ? 0.2 : 0.005);
    }

    [Fact]
    public void Elevations_are_interpolated_up_to_the_zenith()
    {
        var measured = Tabulate(Steps(0, 355), Steps(0, 90));
        var random = new Random(1);
        for (var trial = 0; trial < 200; trial++)
            AssertClose(measured, Direction.FromDegrees(360 * random.NextDouble(), trial < 20 ? 90 : 90 * random.NextDouble()), 3, 0.2);
    }

    [Fact]
    public void The_derivatives_are_those_of_the_interpolated_response_on_uneven_steps()
    {
        var measured = Tabulate([0, 0.3, 0.4, 1, 1.2, 2], [0, 0.2, 0.7]);
        var rows = new ComplexMatrix(3, 9);
        measured.Steer(new(0.77, 0.3), rows.Row(0), rows.Row(1), rows.Row(2));
        Assert.Equal(0, (Slope(1e-6, 0) / Math.Cos(0.3) - rows[1, 4]).Magnitude + (Slope(0, 1e-6) - rows[2, 4]).Magnitude, 1e-6);

        Complex Slope(double azimuth, double elevation) =>
            (measured.SteeringVector(new(0.77 + azimuth, 0.3 + elevation))[4] - measured.SteeringVector(new(0.77 - azimuth, 0.3 - elevation))[4]) / 2e-6;
    }

    [Theory]
    [InlineData(new[] { 0.0, 1 })]
    [InlineData(new[] { 0.0, 2, 1 })]
    [InlineData(new[] { 0.0, 3, 7 })]
    [InlineData(new[] { 0.0, double.NaN, 1 })]
    public void Bad_angles_are_refused(double[] azimuths) => Assert.Throws<InputException>(() => Tabulate(azimuths, [0]));

    private static double[] Steps(int fromDeg, int toDeg) => [.. Enumerable.Range(0, (toDeg - fromDeg) / 5 + 1).Select(i => Angle.Radians(fromDeg + 5 * i))];

    private static MeasuredManifold Tabulate(double[] azimuths, double[] elevations) => new(azimuths, elevations, 1,
        ComplexMatrix.Create(azimuths.Length * elevations.Length, 9, (row, n) => Truth.SteeringVector(new(azimuths[row % azimuths.Length], elevations[row / azimuths.Length]))[n]));

    private static void AssertClose(MeasuredManifold measured, Direction direction, int rows, double derivativeError)
    {
        ComplexMatrix expected = new(3, 9), actual = new(3, 9);
        Truth.Steer(direction, expected.Row(0), expected.Row(1), expected.Row(2));
        measured.Steer(direction, actual.Row(0), actual.Row(1), actual.Row(2));
        var error = actual.Plus(expected, -1);
        for (var row = 0; row < rows; row++)
            Assert.InRange(Math.Sqrt(ComplexSpan.Power(error.Row(row)) / 9), 0, row == 0 ? derivativeError / 50 : derivativeError);
    }
}
