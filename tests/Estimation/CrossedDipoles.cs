using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Estimation.Tests;

/// <summary>Antennas that are each slanted by another angle, so that the array sees both polarisations.</summary>
internal sealed class CrossedDipoles(GeometricManifold positions) : IManifold
{
    public int Antennas => positions.Antennas;

    public int Polarizations => 2;

    public double RadiusWavelengths => positions.RadiusWavelengths;

    public void Steer(Direction direction, Span<Complex> response, Span<Complex> alongAzimuth, Span<Complex> alongElevation)
    {
        var plain = new ComplexMatrix(3, Antennas);
        positions.Steer(direction, plain.Row(0), plain.Row(1), plain.Row(2));
        Slant(plain.Row(0), response);
        Slant(plain.Row(1), alongAzimuth);
        Slant(plain.Row(2), alongElevation);
    }

    private void Slant(Span<Complex> plain, Span<Complex> both)
    {
        for (var i = 0; i < both.Length; i++)
            both[i] = plain[i % Antennas] * Math.Cos(1.3 * (i % Antennas) * (i % Antennas) - i / Antennas * Math.PI / 2);
    }
}
