using System.Runtime.CompilerServices;

namespace AdaptiveDoa.Arrays;

public static class Angle
{
    public static double Radians(double degrees) => degrees * (Math.PI / 180);

    public static double Degrees(double radians) => radians * (180 / Math.PI);

    /// <summary>The same angle in [−π, π].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Wrap(double radians) =>
        Math.Abs(radians) <= Math.PI ? radians : radians - Math.Tau * Math.Round(radians / Math.Tau);

    /// <summary>The same angle in [0, 360).</summary>
    public static double WrapDegrees(double degrees)
    {
        var wrapped = degrees - 360 * Math.Floor(degrees / 360);
        return wrapped >= 360 ? 0 : wrapped;
    }
}
