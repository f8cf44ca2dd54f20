using System.Runtime.CompilerServices;

namespace AdaptiveDoa.Arrays;

/// <summary>
/// Where a source lies, in radians: azimuth counter-clockwise from +x, elevation above the x-y plane.
/// </summary>
public readonly record struct Direction(double Azimuth, double Elevation = 0)
{
    /// <summary>The azimuth in [0, 360).</summary>
    public double AzimuthDeg => Angle.WrapDegrees(Angle.Degrees(Azimuth));

    public double ElevationDeg => Angle.Degrees(Elevation);

    public static Direction FromDegrees(double azimuthDeg, double elevationDeg = 0) =>
        new(Angle.Radians(azimuthDeg), Angle.Radians(elevationDeg));

    /// <summary>The great-circle angle to another direction, in radians.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double AngleTo(Direction other) =>
        Elevation == 0 && other.Elevation == 0 ? Math.Abs(Angle.Wrap(other.Azimuth - Azimuth)) : AngleOnSphere(other);

    /// <summary>
    /// The unit vector u, and the unit tangents toward more azimuth and more elevation. All three stay defined at the
    /// zenith.
    /// </summary>
    internal (Point3 Unit, Point3 AlongAzimuth, Point3 AlongElevation) Frame()
    {
        var (sinAz, cosAz) = Math.SinCos(Azimuth);
        var (sinEl, cosEl) = Elevation == 0 ? (0, 1) : Math.SinCos(Elevation);
        return (
            new(cosEl * cosAz, cosEl * sinAz, sinEl),
            new(-sinAz, cosAz, 0),
            new(-sinEl * cosAz, -sinEl * sinAz, cosEl)
        );
    }

    internal static Direction FromVector(Point3 u) =>
        new(Math.Atan2(u.Y, u.X), Math.Atan2(u.Z, Math.Sqrt(u.X * u.X + u.Y * u.Y)));

    private double AngleOnSphere(Direction other)
    {
        var chord = Frame().Unit.Plus(other.Frame().Unit, -1).Length;
        return 2 * Math.Asin(Math.Min(1, chord / 2));
    }
}
