using System.Runtime.CompilerServices;

namespace AdaptiveDoa.Arrays;

/// <summary>
/// The directions in which sources may lie, in radians. A range of elevations makes the search two-dimensional.
/// </summary>
public sealed record SearchSpace(double MinAzimuth, double MaxAzimuth, double MinElevation = 0, double MaxElevation = 0)
{
    private const double Rounding = 1e-9;

    public static SearchSpace FullCircle { get; } = new(0, Math.Tau);

    /// <summary>1 for azimuth alone, 2 with elevation.</summary>
    public int Dimensions
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MaxElevation > MinElevation ? 2 : 1;
    }

    internal bool WrapsAround => MaxAzimuth - MinAzimuth >= Math.Tau - Rounding;

    public static SearchSpace FromDegrees(
        double minAzimuthDeg,
        double maxAzimuthDeg,
        double minElevationDeg = 0,
        double maxElevationDeg = 0
    ) =>
        new(
            Angle.Radians(minAzimuthDeg),
            Angle.Radians(maxAzimuthDeg),
            Angle.Radians(minElevationDeg),
            Angle.Radians(maxElevationDeg)
        );

    public bool Contains(Direction direction) => Clamp(direction).AngleTo(direction) < Rounding;

    /// <summary>The direction itself, or the nearest one on the edge.</summary>
    internal Direction Clamp(Direction direction)
    {
        var elevation = Math.Clamp(direction.Elevation, MinElevation, MaxElevation);
        if (WrapsAround)
            return new(direction.Azimuth, elevation);
        double middle = (MinAzimuth + MaxAzimuth) / 2;
        double half = (MaxAzimuth - MinAzimuth) / 2;
        return new(middle + Math.Clamp(Angle.Wrap(direction.Azimuth - middle), -half, half), elevation);
    }

    /// <summary>
    /// Steps along the circle of the one elevation, or in two dimensions along a great circle. The result may lie
    /// outside.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Direction Move(Direction start, Arc step) =>
        Dimensions == 1
            ? new(start.Azimuth + step.AlongAzimuth / CircleRadius(start), start.Elevation)
            : MoveOnSphere(start, step);

    /// <summary>The step that <see cref="Move"/> takes from one direction to the other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Arc Step(Direction start, Direction to) =>
        Dimensions == 1
            ? new(Angle.Wrap(to.Azimuth - start.Azimuth) * CircleRadius(start), 0)
            : StepOnSphere(start, to);

    /// <summary>Radians of arc in one radian of azimuth.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static double CircleRadius(Direction at) =>
        at.Elevation == 0 ? 1 : Math.Max(Math.Cos(at.Elevation), Rounding);

    private static Direction MoveOnSphere(Direction start, Arc step)
    {
        var length = step.Length;
        if (length == 0)
            return start;
        var (unit, alongAzimuth, alongElevation) = start.Frame();
        var (sin, cos) = Math.SinCos(length);
        return Direction.FromVector(
            unit.Times(cos)
                .Plus(alongAzimuth, sin * step.AlongAzimuth / length)
                .Plus(alongElevation, sin * step.AlongElevation / length)
        );
    }

    private static Arc StepOnSphere(Direction start, Direction to)
    {
        var (unit, alongAzimuth, alongElevation) = start.Frame();
        var target = to.Frame().Unit;
        var tangent = new Arc(target.Dot(alongAzimuth), target.Dot(alongElevation));
        var angle = Math.Atan2(tangent.Length, target.Dot(unit));
        return tangent.Length < 1e-15 ? new(angle, 0) : tangent * (angle / tangent.Length);
    }
}
