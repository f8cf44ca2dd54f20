using System.Text;

namespace AdaptiveDoa.Tests;

/// <summary>Seeded damage to good text, for fuzzing a parser.</summary>
internal static class Mutations
{
    private const long MostBytesAllocated = 64 << 20;

    private static readonly string[] Insertions =
    [
        ",", ";", "\t", "\n", "\r", "\"", "-", ".", "0", "9", "e9", "e-9", "e308", "e999", "99999999999", "NaN", "null", "[", "]", "{", "}", ":", "\\", "\\ud800", "\0", "é", "#", " ",
    ];

    /// <summary>Fails unless each of so many damaged samples gives a result or the parser's own error, in bounded memory, and both occur.</summary>
    public static void Survive<TOwnError>(IReadOnlyList<string> samples, int count, Action<string> parse) where TOwnError : Exception
    {
        var (random, refused) = (new Random(1), 0);
        for (var i = 0; i < count; i++)
        {
            var text = Damage(samples[i % samples.Count], random);
            var before = GC.GetAllocatedBytesForCurrentThread();
            var error = Record.Exception(() => parse(text));
            if (error is not (null or TOwnError) || GC.GetAllocatedBytesForCurrentThread() - before > MostBytesAllocated)
                Assert.Fail($"Input {i} gave {error?.ToString() ?? "a huge allocation"}:\n{text}");
            refused += error is null ? 0 : 1;
        }
        Assert.InRange(refused, 1, count - 1);
    }

    private static string Damage(string sample, Random random)
    {
        var text = new StringBuilder(sample);
        for (var edits = random.Next(1, 4); edits > 0 && text.Length > 0; edits--)
        {
            var at = random.Next(text.Length);
            var length = Math.Min(text.Length - at, random.Next(1, 20));
            _ = random.Next(10) switch
            {
                0 => text.Remove(at, text.Length - at),
                1 => text.Remove(at, length),
                2 => text.Remove(at, 1),
                3 => text.Insert(at, text.ToString(at, length), random.Next(1, 400)),
                4 => text.Remove(at, 1).Insert(at, (char)random.Next(256)),
                5 or 6 => text.Insert(text.ToString().IndexOfAny([.. "0123456789"], at) + 1, Insertions[random.Next(6, 15)]),
                _ => text.Insert(at, Insertions[random.Next(Insertions.Length)]),
            };
        }
        return text.ToString();
    }
}
