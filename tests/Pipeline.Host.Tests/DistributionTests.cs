using System.Text.Json.Nodes;
using Pipeline.Host.Tests.Cli;

namespace Pipeline.Host.Tests;

/// <summary>What the program needs of a machine, and what it owes to the software that it is distributed with.</summary>
public sealed class DistributionTests
{
    [Fact]
    public void Notices_NameEveryPackageOfTheProgram()
    {
        var notices = File.ReadLines(Repository.PathOf("src/Pipeline.Host/Notices/THIRD-PARTY-NOTICES.txt")).Select(line => line.Split(' ')[0]).ToHashSet();
        var libraries = JsonNode.Parse(File.ReadAllText(Path.ChangeExtension(CliProcess.Assembly, ".deps.json")))!["libraries"]!.AsObject();
        var packages = libraries.Where(library => (string?)library.Value!["type"] == "package").Select(library => library.Key.Split('/')[0]).ToList();

        Assert.NotEmpty(packages);
        Assert.All(packages, package => Assert.Contains(package, notices));
    }

    // An empty file that the loader meets first hides the system's library.
    [UnixFact]
    public void WithoutOpenSsl_APageIsMade_AndADownloadSaysWhatIsMissing()
    {
        using var scratch = new ScratchFolder();
        Array.ForEach(["3", "1.1", "1.0.2", "1.0.0", "10"], version => File.WriteAllText(scratch.PathOf($"libssl.so.{version}"), ""));
        var sample = Repository.PathOf("tests/Pipeline.Host.Tests/State/format-1");

        Run("report", sample, "--html", "page.html").Expect(0);
        Assert.Contains("sha256-", File.ReadAllText(scratch.PathOf("page.html")), StringComparison.Ordinal);
        if (OperatingSystem.IsLinux())
        {
            Assert.Contains("needs OpenSSL", Run("fetch", "--tic", "25155310", "--cache", "cache").Expect(1).Error, StringComparison.Ordinal);
        }

        CliResult Run(params string[] arguments)
        {
            using var process = new CliProcess(
                scratch.Root, arguments, ("LD_LIBRARY_PATH", scratch.Root), ("JOINTPHOT_MAST_URL", "https://127.0.0.1:1/"), ("JOINTPHOT_OFFLINE", "0"));
            return process.Finish();
        }
    }
}
