using AdaptiveDoa.Arrays;
using CsCheck;

namespace AdaptiveDoa.Formats.Tests;

public sealed class StateTableFileTests
{
    private static readonly string[] Forms =
    [
        "state,gainDb,phaseDeg\n0,0,0\n0.5,-6.0206,90.0",
        "Shifter 7, \"measured\n\n# at 5.8 GHz\nSTATE, Gain (dB), Phase [deg]\n\n0, 0, 0\n,,\n# warm\n0.5, -6.0206, 90\n\n",
        "sep=;\nphaseDeg;state;gainDb;note\n0;0;0;\"a; b\nc\"\n90,0;0,5;\u22126,0206;\n",
        "state\tgain_db\tphase_deg\t\n0\t0\t0\t\n0.5\t-6.0206e0\t+450\t",
        "\"state\",\"gainDb\",\"phaseDeg\"\n\"0\",\"0\",\"0\"\n\"0,5\",\"-6,0206\",\"90\"",
        "state,re,im\n0,1,0\n0.5,0,0.5",
    ];

    public static TheoryData<string> SavedForms => [.. Forms];

    [Theory]
    [MemberData(nameof(SavedForms))]
    public void Each_way_of_saving_gives_the_same_states(string text)
    {
        var states = StateTableFile.Parse(text, "t");
        Assert.Equal(["0", "0.5"], states.Select(state => state.Label));
        Assert.Equal(0, (states[0].Response - 1).Magnitude + (states[1].Response - new Complex(0, 0.5)).Magnitude, 6);
    }

    [Theory]
    [InlineData("0,0,0\n1,0,90", "line 1: there is no header")]
    [InlineData("title\nstate,gainDb\n0,0", "line 2: the header has no column phaseDeg")]
    [InlineData("state,gain,phaseDeg\n0,1,0", "'gain' is not a known one")]
    [InlineData("state,phase,phaseDeg\n0,1,0", "two columns give phaseDeg")]
    [InlineData("state,gainDb,phaseDeg\n0,0,0\n\n1,-7,8,90,5", "line 4: the row has 5 values")]
    [InlineData("state;gainDb;phaseDeg\n0;0,5;0\n1;0;1.250", "line 3: phaseDeg is '1.250', but line 2")]
    [InlineData("state,gainDb,phaseDeg\n0,0,0\n1,NaN,90", "line 3: gainDb must be a number")]
    [InlineData("state,gainDb,phaseDeg\n0,0,0\n#DIV/0!,0,45\n2,0,90", "line 3: state '#DIV/0!'")]
    [InlineData("state,gainDb,phaseDeg\n0,0,0\n1,0", "line 3: phaseDeg is empty")]
    [InlineData("state,gainDb,phaseDeg\n0,0,0\n0,0,90", "line 3: state 0 is on line 2")]
    [InlineData("state,gainDb,phaseDeg\n0,0,0\n1;*RST,0,90", "line 3: state '1;*RST' may hold only")]
    [InlineData("state,gainDb,phaseDeg\n0,0,0\n\"1,0,90\n2,0,180", "line 3: a quotation mark")]
    [InlineData("state,gainDb,phaseDeg\n0,0,0", "at least two states")]
    [InlineData("state,gainDb,phaseDeg\n0,0,0\n1,0,3.14", "radians")]
    public void A_malformed_or_ambiguous_table_is_refused_with_its_line(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => StateTableFile.Parse(text, "t")).Message);

    [Fact]
    public void Any_table_is_read_back_in_any_dialect() => Gen.Select(Gen.Double[-30, 10].Select(Gen.Double[10, 350]).Array[2, 20], Gen.OneOf(",.", ";,", "\t,", "\t."))
        .Sample((rows, marks) =>
        {
            var lines = rows.Select((row, k) => $"{row.Item2}|{k}|{row.Item1}".Replace('.', marks[1])).Prepend("phaseDeg|state|gainDb");
            var states = StateTableFile.Parse(string.Join('\n', lines).Replace('|', marks[0]), "t");
            Assert.Equal(rows.Length, states.Count);
            foreach (var ((gainDb, phaseDeg), state) in rows.Zip(states))
                Assert.Equal(0, (state.Response - Complex.Exp(new(gainDb * Math.Log(10) / 20, phaseDeg * Math.PI / 180))).Magnitude, 10);
        }, seed: "0000000000001", threads: 1);

    [Fact]
    public void The_measured_varactor_loads()
    {
        var states = StateTableFile.Read(Surroundings.MeasuredData("phase-shifter/states.csv"));
        Assert.Equal(44, states.Count);
        Assert.Equal(264, Angle.WrapDegrees(Angle.Degrees(states[^1].Response.Phase - states[0].Response.Phase)), 0);
    }

    [Fact]
    public void A_mutated_table_gives_finite_states_or_our_own_error() => Mutations.Survive<InputException>(Forms, 10_000,
        text => Assert.All(StateTableFile.Parse(text, "t"), state => Assert.True(double.IsNormal(state.Response.Magnitude))));
}
