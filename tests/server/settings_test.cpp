#include "server/app/settings_file.hpp"
#include "tests/server/fixture.hpp"

namespace overfly::server {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;

class SettingsFiles : public WithServer {
protected:
    Configuration read(const std::string& text) {
        testing::write_file(settings_file, text);
        Configuration configuration;
        apply_settings_file(settings_file, configuration);
        return configuration;
    }

    std::string complaint_about(const std::string& text) {
        try {
            read(text);
            return "";
        } catch (const Error& error) {
            return error.what();
        }
    }

    std::string settings_file = folder / "server.toml";
};

std::string with_crlf(const std::string& text) {
    std::string result;
    for (const char c : text) result += c == '\n' ? "\r\n" : std::string(1, c);
    return result;
}

std::string as_utf16(const std::u16string& text, bool little_endian) {
    std::string bytes;
    for (const char16_t unit : text) {
        bytes += static_cast<char>(little_endian ? unit & 0xff : unit >> 8);
        bytes += static_cast<char>(little_endian ? unit >> 8 : unit & 0xff);
    }
    return bytes;
}

TEST_F(SettingsFiles, AreReadInTheFormsThatEditorsSave) {
    const std::string text = "# ü\n\tthreads = 3 # three\n[dataset.\"Antönien\"]\ntoken = 'a'";
    const std::u16string wide =
        u"# ü\r\n\tthreads = 3\r\n[dataset.\"Antönien\"]\r\ntoken = 'a'\r\n";
    for (const std::string& form :
         {text, text + "\n\n", with_crlf(text), "\xef\xbb\xbf" + with_crlf(text),
          as_utf16(u"\ufeff" + wide, true), as_utf16(u"\ufeff" + wide, false), as_utf16(wide, true),
          std::string("threads = 3\r\n[dataset.\"Ant\xf6nien\"]\r\ntoken = 'a'")}) {
        const Settings settings = read(form).settings;
        EXPECT_EQ(settings.threads, 3);
        EXPECT_THAT(settings.tokens.at("Antönien"), ElementsAre("a"));
    }
    EXPECT_EQ(read("").settings.listen, (net::Endpoint{"127.0.0.1", 7447}));
}

TEST_F(SettingsFiles, TakeNumbersUnitsUnderscoresAndPathsBesideThem) {
    testing::write_file(folder / "tokens", "\xef\xbb\xbfone\r\ntwo\r\n");
    const Configuration configuration = read(R"(
        paths = "noise.overfly"
        http = "[::1]:80"
        client_bandwidth = "8Mbit/s"
        total-bandwidth = 2_000_000
        idle-timeout = "2min"
        send-timeout = 1.5
        cache-size = "1GiB"
        token-file = "tokens")");
    const Settings& settings = configuration.settings;
    EXPECT_THAT(settings.paths, ElementsAre(file));
    EXPECT_EQ(configuration.http, (net::Endpoint{"::1", 80}));
    EXPECT_EQ(settings.client_bytes_per_s, 1e6);
    EXPECT_EQ(settings.total_bytes_per_s, 2e6);
    EXPECT_EQ(settings.idle_timeout_s, 120);
    EXPECT_EQ(settings.send_timeout_s, 1.5);
    EXPECT_EQ(settings.tile_cache_bytes, 1 << 30);
    EXPECT_THAT(settings.tokens.at(every_dataset), ElementsAre("one", "two"));
}

TEST_F(SettingsFiles, NameTheLineOfABadSettingAndNeverQuoteAToken) {
    for (const char* bad : {"thraeds = 2",
                            "threads = 0",
                            "threads = 2.5",
                            "threads = true",
                            "listen = 7447",
                            "listen = 0.0.0.0:7447",
                            "client-bandwidth = 'fast'",
                            "client-bandwidth = 10",
                            "idle-timeout = -1",
                            "rescan = 2",
                            "paths = ['absent']",
                            "paths = [1]",
                            "tls-key = 'absent'",
                            "token-file = 'absent'",
                            "tokens = []",
                            "token = ''",
                            "token = 'hush '",
                            "token = hush",
                            "token = thush",
                            "token = \"hush",
                            "token = “hush”",
                            "[server]",
                            "dataset = 1",
                            "dataset.a = 1",
                            "dataset.a.threads = 1",
                            "dataset.a.b.token = 'hush'"}) {
        EXPECT_THAT(complaint_about(fmt::format("# first\r\nrescan = 1\r\n{}\r\n", bad)),
                    AllOf(HasSubstr(settings_file + ", line 3: "), Not(HasSubstr("hush"))))
            << bad;
    }
}

TEST_F(SettingsFiles, GiveWayToFlags) {
    testing::write_file(settings_file,
                        "paths = ['.']\nmax-connections = 1\nlisten = '127.0.0.1:1'");
    server.emplace(testing::Arguments{"--config", settings_file, "--max-connections", "2"});
    const RawClient first = opened_client();
    EXPECT_TRUE(serves_a_newcomer());
}

TEST_F(SettingsFiles, ThatAreShippedAreSound) {
    std::string text = testing::read_file(testing::source_path("packaging/systemd/server.toml"));
    const std::string shipped_folder = "/srv/overfly";
    text.replace(text.find(shipped_folder), shipped_folder.size(), ".");
    EXPECT_EQ(read(text).settings.listen.port, 7447);
}

TEST(TheSystemdUnit, IsSoundAndHardened) {
    const auto outcome =
        testing::run({"systemd-analyze", "security", "--offline=true", "--threshold=15",
                      testing::source_path("packaging/systemd/overfly-server.service")});
    EXPECT_EQ(outcome.exit_code, 0) << outcome.out;
    EXPECT_THAT(outcome.err, Not(HasSubstr("overfly-server.service:")));
}

using TheProgram = WithServer;

TEST_F(TheProgram, RefusesBadFlagsWithOneLineThatNamesThem) {
    start();
    const std::string taken = fmt::format("127.0.0.1:{}", server->port());
    const std::vector<std::pair<testing::Arguments, std::string>> cases{
        {{}, "name a dataset"},
        {{file, "--bogus"}, "--bogus"},
        {{file, "--threads", "0"}, "--threads"},
        {{file, "--listen", "7447"}, "--listen"},
        {{file, "--listen", taken}, "cannot listen on " + taken},
        {{file, "--listen", "127.0.0.1:0", "--http", taken}, "cannot listen on " + taken},
        {{file, "--config", folder.path()}, folder.path()},
        {{file, "--tls-key", file}, "--tls-certificate"},
        {{file, "--tls-key", file, "--tls-certificate", file}, "PEM certificate"}};
    for (auto [arguments, cause] : cases) {
        arguments.insert(arguments.begin(),
                         {testing::program("overfly-server"), "--log-level", "error"});
        const auto outcome = testing::run(arguments);
        EXPECT_EQ(outcome.exit_code, 1);
        EXPECT_THAT(outcome.err, HasSubstr(cause));
        EXPECT_EQ(std::ranges::count(outcome.err, '\n'), 1) << outcome.err;
    }
}

TEST(Tokens, AreSaidToTravelInTheClearOnlyOffLoopbackWithNoTls) {
    Configuration configuration;
    configuration.settings.listen.host = "0.0.0.0";
    EXPECT_FALSE(tokens_travel_in_the_clear(configuration));
    add_token(configuration.settings, "a", "b");
    EXPECT_TRUE(tokens_travel_in_the_clear(configuration));
    for (const char* host : {"127.0.0.1", "127.1.2.3", "::1", "localhost"}) {
        configuration.settings.listen.host = host;
        EXPECT_FALSE(tokens_travel_in_the_clear(configuration)) << host;
    }
    configuration.http = {"::", 80};
    EXPECT_TRUE(tokens_travel_in_the_clear(configuration));
    configuration.settings.tls_certificate = "chain.pem";
    EXPECT_FALSE(tokens_travel_in_the_clear(configuration));
}

TEST_F(TheProgram, WarnsOfTokensThatGuardNothing) {
    testing::write_file(folder / "tokens", "hush");
    start({"--token-file", "nosie=" + folder / "tokens"});
    EXPECT_THAT(server->process().err(), HasSubstr("tokens_guard_nothing dataset=nosie"));
}

}  // namespace
}  // namespace overfly::server
