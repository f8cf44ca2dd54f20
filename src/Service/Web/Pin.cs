using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Service.Web;

/// <summary>A region that the operator keeps in focus. It is fixed to the compass, so it stays on its target while the station turns.</summary>
internal sealed record Pin(double BearingDeg, double ElevationDeg, double HalfWidthDeg)
{
    public FocusRegion Region(double headingDeg) => new(Direction.FromDegrees(headingDeg - BearingDeg, ElevationDeg), Angle.Radians(HalfWidthDeg));
}
