// The SDRAM's driver never drives the data bus before the chip's mode is loaded, nor while the chip
// answers a READ.
//
// The chip takes a command in the middle of its clock. At a CAS latency of 2 it drives from the
// middle of the next clock until tHZ after the middle of the one after that. tHZ is under half a
// clock, so the two clocks after a READ are the chip's.

module proof (
`ifdef LEMMAS
    input sequencer_now_advance, sequencer_now_activate, sequencer_now_activate_next,
    input sequencer_now_precharge_all, sequencer_now_refresh, sequencer_now_load_mode,
    input tiles_first_need_read, tiles_first_need_write, tiles_second_need_read, tiles_second_need_write,
    input memory_running,
`endif
    input clock, memory_request_read, memory_request_write, ram_cs_n, ram_ras_n, ram_cas_n, ram_we_n,
    input [15:0] data_buffer_drive
);
    wire drives = |data_buffer_drive;
    wire [3:0] command = {ram_cs_n, ram_ras_n, ram_cas_n, ram_we_n};

    reg [1:0] chip_drives = 0;
    reg mode_loaded = 0, has_read = 0;
    always @(posedge clock) begin
        chip_drives <= {chip_drives[0], command == 4'b0101};
        mode_loaded <= mode_loaded || command == 4'b0000;
        has_read <= has_read || chip_drives;
    end

    always @* begin
        // Proved in word_port.sv.
        assume (!(memory_request_read && memory_request_write));

        assert (!(drives && (chip_drives || !mode_loaded)));
        cover (has_read && drives);
    end

`ifdef LEMMAS
    wire [5:0] now = {
        sequencer_now_advance, sequencer_now_activate, sequencer_now_activate_next,
        sequencer_now_precharge_all, sequencer_now_refresh, sequencer_now_load_mode
    };

    always @* begin
        // There is one command at a time, and no access before LOAD MODE.
        assert ($onehot0(now));
        if (!mode_loaded && command != 4'b0000) assert (!memory_running && !sequencer_now_advance);
        assert (!(tiles_first_need_read && tiles_first_need_write));
        assert (!(tiles_second_need_read && tiles_second_need_write));
    end
`endif
endmodule
