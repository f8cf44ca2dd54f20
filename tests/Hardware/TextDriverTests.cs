using AdaptiveDoa.Arrays;
using AdaptiveDoa.Hardware.Text;

namespace AdaptiveDoa.Hardware.Tests;

public sealed class TextDriverTests
{
    private static readonly TextProtocol Scpi = new("PHAS {channel},{element},{degrees}") { Commit = "LOAD;*OPC?", Reply = "1" };
    private static readonly NetworkHardware ThreeBits = new(2, 2) { States = ShifterState.Uniform(3) };

    private readonly List<ScriptedLink> links = [];
    private string reply = "1\r\n";

    [Fact]
    public void An_update_is_one_write_of_only_what_changed()
    {
        using var driver = Driver(Scpi with { Setup = ["*CLS"] }, ThreeBits);
        Weights.AssertSame(Weights.Of(2, 0, 45, 180, 315), driver.Apply(Weights.Of(2, 350, 50, 181, -40), default));
        var exact = Weights.Of(2, 0, 90, 180, 315);
        Assert.Same(exact, driver.Apply(exact, default));
        Assert.Equal(["*CLS\nPHAS 0,0,0\nPHAS 0,1,45\nPHAS 1,0,180\nPHAS 1,1,315\nLOAD;*OPC?\n", "PHAS 0,1,90\nLOAD;*OPC?\n"], Assert.Single(links).Writes);
    }

    [Theory]
    [InlineData("", "did not reply")]
    [InlineData("1", "did not reply")]
    [InlineData("ERR \u001b[2J\n", "replied 'ERR ?[2J'")]
    public void After_an_unconfirmed_update_everything_is_sent_on_a_new_connection(string badReply, string cause)
    {
        using var driver = Driver(Scpi, ThreeBits);
        driver.Apply(Weights.Of(2, 0, 0, 0, 0), default);
        reply = badReply;
        Assert.Contains(cause, Assert.Throws<DeviceException>(() => driver.Apply(Weights.Of(2, 90, 0, 0, 0), default)).Message);
        reply = "+1\n";
        driver.Apply(Weights.Of(2, 0, 0, 0, 0), default);
        Assert.True(links[0].IsClosed);
        Assert.Equal(links[0].Writes[0], Assert.Single(links[1].Writes));
    }

    [Fact]
    public void A_reply_that_came_before_the_update_does_not_confirm_it()
    {
        using var driver = Driver(Scpi, ThreeBits);
        driver.Apply(Weights.Of(2, 0, 0, 0, 0), default);
        links[0].Say("1\n");
        reply = "";
        Assert.Throws<DeviceException>(() => driver.Apply(Weights.Of(2, 90, 0, 0, 0), default));
    }

    [Fact]
    public void A_microcontroller_that_echoes_gets_one_line_at_a_time()
    {
        var link = new ScriptedLink(line => line + "ok\r\n");
        var protocol = new TextProtocol("{\"p\":{index:00},\"s\":\"{state:X2}\"}") { Reply = "OK", RepliesToEveryLine = true, FirstIndex = 1, LineEnd = "\r\n" };
        using var driver = new ShifterDriver(new(2, 1) { States = ShifterState.Uniform(6) }, _ => new TextSession(link.Lines(), protocol, 2));
        driver.Apply(Weights.Of(1, 180, 354), default);
        Assert.Equal(["{\"p\":01,\"s\":\"20\"}\r\n", "{\"p\":02,\"s\":\"3F\"}\r\n"], link.Writes);
    }

    [Fact]
    public void Attenuators_are_set_apart_from_phases_and_absent_paths_not_at_all()
    {
        using var driver = Driver(new("P{element} {degrees}") { SetGain = "A{element} {attenuationDb:0.0}" }, Weights.WiredAs(2, new Chip(0, [1])) with { AmplitudeControl = true });
        driver.Apply(Weights.Of(1, 0, 12.345678), default);
        var applied = driver.Apply(Weights.Of(1, 0, 12.345678).Times(0.5), default);
        Assert.Equal(["P1 12.3457\nA1 0.0\n", "A1 6.0\n"], links[0].Writes);
        Assert.Equal((0, 0.5), (applied[0, 0].Magnitude, Math.Round(applied[0, 1].Magnitude, 9)));
    }

    [Fact]
    public void A_switch_is_told_its_antenna()
    {
        using var driver = Driver(new("SW {channel} {element}"), new(3, 2) { Switched = true });
        driver.Apply(ComplexMatrix.Create(2, 3, (m, n) => n == m ? 1 : 0), default);
        driver.Apply(ComplexMatrix.Create(2, 3, (m, n) => n == 2 * m ? 1 : 0), default);
        Assert.Equal(["SW 0 0\nSW 1 1\n", "SW 1 2\n"], links[0].Writes);
    }

    [Fact]
    public void An_endless_reply_is_cut_off()
    {
        reply = new('x', 100_000);
        using var driver = Driver(Scpi, ThreeBits);
        Assert.Contains("no line end", Assert.Throws<DeviceException>(() => driver.Apply(Weights.Of(2, 0, 0, 0, 0), default)).Message);
    }

    [Fact]
    public void A_mutated_reply_confirms_or_gives_our_own_error() => Mutations.Survive<DeviceException>(["1\n", "\r\n+1\r\n", "LOAD;*OPC?\n1\n"], 5000, text =>
    {
        reply = text;
        using var driver = Driver(Scpi, ThreeBits);
        driver.Apply(Weights.Of(2, 0, 0, 0, 0), default);
        Assert.Contains('1', text);
    });

    private ShifterDriver Driver(TextProtocol protocol, NetworkHardware hardware) => new(hardware, _ =>
    {
        links.Add(new(_ => reply));
        return new TextSession(links[^1].Lines(), protocol, hardware.Antennas);
    });
}
