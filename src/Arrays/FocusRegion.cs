using System.Runtime.CompilerServices;

namespace AdaptiveDoa.Arrays;

/// <summary>The directions within <paramref name="HalfWidth"/> radians of <paramref name="Centre"/>.</summary>
public readonly record struct FocusRegion(Direction Centre, double HalfWidth)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal bool Contains(Direction direction, double margin = 0) => Centre.AngleTo(direction) <= HalfWidth + margin;
}
